windows:
  type: data
  caption: Each window's start, usable share, distance to its subject's references, and measures.
group_means:
  type: data
  caption: Each group's mean at each time, with its 95 % CI over the subjects.
cosinor:
  type: data
  caption: Each recording's cosinor of each measure, with 95 % CIs that allow for autocorrelation.
window_distances:
  type: data
  caption: The distance between every two windows of each example.
group_cosinor:
  type: table
  when: [has_cosinor]
  title: The rhythm of each group
  caption: >-
    The population-mean cosinor, with 95 % CIs over the subjects. The mesor is the mean over a
    cycle, the amplitude is how far the fitted cosine rises above it, and the acrophase is the time
    of its peak. p tests for an amplitude of zero. Skewed measures are natural logarithms.
cosinor_differences:
  type: table
  when: [compares_rhythms]
  title: The groups' rhythms compared
  caption: >-
    One group less the other, by Welch's or the paired t-test. Acrophases are compared only where
    both groups have a rhythm, and their p is never below that of either rhythm. Skewed measures are natural logarithms.
group_curves:
  type: figure
  leads: true
  title: The mean time course
  caption: >-
    Each group's mean, with its 95 % CI at each time; for a skewed measure, the geometric mean. A
    subject counts once at a time, and only where its window is usable. The line is dotted where
    fewer than half of them count. The distance is that to the subject's own reference windows.
subject_curves:
  type: figure
  leads: true
  title: Each recording's time course
  caption: >-
    A break in a line is a window with too few usable beats. A smooth black curve is the fitted
    cosinor.
cosinor_plot:
  type: figure
  when: [has_cosinor]
  leads: true
  title: Amplitude and acrophase
  caption: >-
    Each point is a recording, at the angle of its acrophase in hours, and as far from the centre as
    its amplitude. A line is a group's mean, and an arc the 95 % CI of its acrophase.
window_map:
  type: figure
  named_as: window_distances
  leads: true
  title: Distances among the windows of one recording
  caption: >-
    Dark cells are windows with a similar pattern of beats. A dark square on the diagonal is a
    steady state, and its edges are changes of state. Grey marks gaps. Above is the first measure.
