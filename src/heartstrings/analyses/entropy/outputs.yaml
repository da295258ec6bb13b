summary:
  type: table
  title: Block entropy by group
  caption: >-
    Entropy per symbol, h(n), is the Shannon entropy of blocks of n symbols divided by n, as a
    percentage of its maximum. Blocks are adjacent (lumping). Values are for the shortest and
    longest blocks, in the first few recordings of each group and in all. The ceiling is the upper
    bound set by the number of blocks.
differences:
  type: table
  when: [has_groups]
  title: Differences between groups
  caption: >-
    Difference between group means of the entropy per symbol of adjacent blocks (lumping), with its
    95 % CI, by Welch's or the paired t-test. The p-values are also given Holm-adjusted over all
    rows.
stationarity:
  type: table
  title: Stationarity of the analysed stretches
  caption: >-
    The most stationary stretch of each recording, and the drift of the mean and autocorrelation
    between its parts. A stretch that fails the check is still analysed. A range of tens of SDs
    indicates outliers, which lower the entropy under levels of equal width.
thue_morse:
  type: table
  when: [thue_morse]
  title: Block entropy of the Thue–Morse sequence
  caption: A check on a sequence of known entropy, in nats (ln 2 = 0.693147).
entropies: {type: data, caption: Block and conditional entropies of every recording.}
curves: {type: data, caption: "The groups' means and standard deviations of h(n)."}
fidelity: {type: data, caption: Coherence and decorrelation time of every coded stretch.}
coded: {type: data, caption: The example's stretch and its letters.}
coherences: {type: data, caption: The example's coherence with its codings.}
autocorrelations: {type: data, caption: The autocorrelation of the example and its codings.}
coding:
  type: figure
  title: Symbolic coding of RR intervals
  caption: >-
    (A) The most stationary stretch of the example recording. (B) Its level at each beat. (C) Its
    first beats (grey), with the mean interval of each beat's level (blue). (D) Those beats as
    symbols.
coherence:
  type: figure
  title: Coherence of RR intervals with their codings
  caption: >-
    Squared coherence between the RR intervals of the example recording and each symbolic coding. A
    value of 1 means that the coding preserves that frequency fully.
autocorrelation:
  type: figure
  title: Autocorrelation of RR intervals and their codings
  caption: >-
    Autocorrelation functions of the example recording and of each symbolic coding. The dotted line
    at 1/e defines the decorrelation time.
example_entropy:
  type: figure
  title: Block entropy of the example recording
  caption: >-
    Top: entropy per symbol, the Shannon entropy H(n) of blocks of n symbols divided by n, as a
    percentage of its maximum. Dotted lines are the upper bounds set by the number of blocks.
    Bottom: conditional entropy, H(n + 1) − H(n). Lumping reads adjacent blocks, and gliding
    overlapping ones.
few_coarse:
  type: figure
  title: Block entropy under the coarse coding
  caption: >-
    Entropy per symbol, h(n), is the Shannon entropy of blocks of n symbols divided by n, as a
    percentage of its maximum. Thin lines are the first few recordings of each group, and thick
    lines their means. Lumping reads adjacent blocks, and gliding overlapping ones. Dotted lines are
    the upper bounds set by the number of blocks.
few_fine:
  type: figure
  title: Block entropy under the fine coding
  caption: >-
    Entropy per symbol, h(n), is the Shannon entropy of blocks of n symbols divided by n, as a
    percentage of its maximum. Thin lines are the first few recordings of each group, and thick
    lines their means. Lumping reads adjacent blocks, and gliding overlapping ones. Dotted lines are
    the upper bounds set by the number of blocks.
everyone:
  type: figure
  leads: true
  title: Block entropy by group
  caption: >-
    Entropy per symbol, h(n), is the Shannon entropy of blocks of n symbols divided by n, as a
    percentage of its maximum. Lines are group means, and shading is ± 1 SD. Lumping reads adjacent
    blocks, and gliding overlapping ones. Dotted lines are the upper bounds set by the number of
    blocks.
