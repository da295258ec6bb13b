loadings:
  type: table
  title: Principal component loadings
  caption: >-
    Loadings of the columns of the delay embedding on its principal components (PCs), and the
    variance explained by each PC, for each example recording.
bands:
  type: table
  title: Correlations of spectral power with principal components
  caption: >-
    Correlation over subjects between the relative power in each band and the variance explained by
    each principal component (PC).
transitions:
  type: table
  title: Markov transition probabilities
  caption: >-
    Probability of each state at the next beat, for each example recording. States are ordered by
    the first principal component, and so by mean RR interval where its loadings are all positive.
summary:
  type: table
  title: Measures of heartbeat dynamics by group
  caption: Values are the mean and SD over recordings.
differences:
  type: table
  when: [has_groups]
  title: Differences between groups
  caption: >-
    Difference between group means with its 95 % CI, by Welch's or the paired t-test. The p-values
    are also given Holm-adjusted over all rows. Skewed measures are tested on a log scale, and also
    given as the ratio of geometric means.
age:
  type: table
  title: Correlations of heartbeat dynamics with age
  caption: >-
    Correlation over all subjects, within the younger and older clusters of ages, and over the means
    of clusters of similar age.
measures: {type: data, caption: Every measure of every recording.}
series: {type: data, caption: The intervals of the examples.}
density: {type: data, caption: The spectra of the examples.}
lines: {type: data, caption: The diagonal lines of the examples' recurrence plots.}
tachograms:
  type: figure
  title: Tachograms
  caption: >-
    Successive RR intervals of each example recording. All panels span the same range of
    milliseconds. SD, standard deviation of the intervals.
recurrence:
  type: figure
  title: Recurrence plots
  caption: >-
    Each example recording (left) and a surrogate with its intervals in random order (right), at the
    same distance threshold. Successive embedding vectors share intervals, so even a surrogate has
    short diagonal lines. REC, recurrence rate; DET, determinism.
spectrum:
  type: figure
  title: Poincaré plots and power spectra
  caption: >-
    For each example recording, each RR interval against the next, with the line of identity (left),
    and the power spectral density on a logarithmic scale (right). Shading marks the
    very-low-frequency (VLF), low-frequency (LF) and high-frequency (HF) bands.
ageing:
  type: figure
  leads: true
  title: Measures of heartbeat dynamics
  caption: >-
    (A) SD of the RR intervals, (B) variance explained by the first principal component (PC1) and
    (C) determinism, against age, or by group if any age is missing. Each point is one recording. r,
    Pearson's correlation coefficient.
