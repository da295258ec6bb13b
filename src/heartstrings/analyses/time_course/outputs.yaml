windows:
  type: data
  caption: >-
    Each window's start, usable proportion, distance to its subject's references, and measures.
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
  title: Population-mean cosinor
  caption: >-
    Mesor, rhythm-adjusted mean; amplitude, height of the fitted peak above the mesor; acrophase,
    time of the peak. The 95 % CIs are over subjects, and p is from the zero-amplitude test. Skewed
    measures are fitted as natural logarithms.
cosinor_differences:
  type: table
  when: [compares_rhythms]
  title: Differences in rhythm between groups
  caption: >-
    First group minus second, by Welch's or the paired t-test. Acrophases are compared only if both
    groups have a significant rhythm, and their p is never below that of either rhythm. Skewed
    measures are fitted as natural logarithms.
group_curves:
  type: figure
  leads: true
  title: Mean time course of HRV measures
  caption: >-
    Lines are group means (geometric means for skewed measures), and shading is the pointwise 95 %
    CI over subjects with a usable window. Lines are dotted where fewer than half of the subjects
    contribute. The last panel shows the distance to each subject's own reference windows.
subject_curves:
  type: figure
  leads: true
  title: Time course of individual recordings
  caption: >-
    Each panel is one recording. Breaks are windows with too few usable beats. Any smooth black
    curve is the fitted cosinor.
cosinor_plot:
  type: figure
  when: [has_cosinor]
  leads: true
  title: Cosinor amplitude and acrophase
  caption: >-
    Each point is one recording: its angle is the acrophase, and its distance from the centre the
    amplitude, in the unit of the panel's title. Radial lines are population means, and arcs the 95
    % CIs of their acrophases.
window_map:
  type: figure
  named_as: window_distances
  leads: true
  title: Distances between windows of a recording
  caption: >-
    For each example recording, one HRV measure (above) and the distance between each pair of
    windows (below). Darker cells are more similar windows, so a dark square on the diagonal is a
    steady state. Grey marks windows with too few usable beats.
