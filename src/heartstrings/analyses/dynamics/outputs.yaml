loadings:
  type: table
  title: Principal components
  caption: >-
    Loadings of the embedding's columns on its principal components, for each example, and each
    component's share of the variance.
bands:
  type: table
  title: Frequency bands against components
  caption: >-
    Correlation over subjects between each band's relative power and each component's share of the
    variance. It needs three recordings.
transitions:
  type: table
  title: Moves between states
  caption: >-
    Markov states of PC1 for each example, with the chance of each state at the next beat. States
    rise with PC1, and so with the mean interval wherever its loadings are all positive.
summary:
  type: table
  title: Each measure by group
  caption: Mean and standard deviation of every measure in each group.
differences:
  type: table
  when: [has_groups]
  title: Differences between the groups
  caption: >-
    Each measure: the mean in one group less that in the other, with its 95 % interval. The second p
    allows for the number of rows, by Holm's method. A skewed measure is tested on a log scale, and
    has the ratio of the groups' geometric means.
age:
  type: table
  title: Each measure against age
  caption: >-
    Correlation of each measure with age: over subjects, within the younger and the older cluster of
    ages, and over the means of clusters of like age. It is empty without ages.
measures: {type: data, caption: Every measure of every recording.}
series: {type: data, caption: The intervals of the examples.}
density: {type: data, caption: The spectra of the examples.}
lines: {type: data, caption: The diagonal lines of the examples' recurrence plots.}
tachograms:
  type: figure
  title: The intervals, beat by beat
  caption: >-
    The RR intervals of the examples, on scales of equal height. SD is their standard deviation.
recurrence:
  type: figure
  title: Recurrence plots
  caption: >-
    Recurrence plots of the examples and of their shuffles, at the same cutoff. Neighbouring rows of
    an embedding share all but one interval, so even a shuffle has short lines.
spectrum:
  type: figure
  title: Successive intervals, and their spectrum
  caption: Poincaré plots of the examples, and their Fourier spectra with the three bands.
ageing:
  type: figure
  leads: true
  title: Three measures against age
  caption: >-
    Standard deviation, PC1's share and determinism against age, or by group where an age is
    missing.
