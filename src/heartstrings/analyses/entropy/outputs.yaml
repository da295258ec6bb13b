summary:
  type: table
  title: Entropy by group
  caption: >-
    h(n) by lumping, in per cent of ln(letters), at the shortest and the longest block, for the
    first few of each group and for all. No recording can exceed the ceiling.
differences:
  type: table
  when: [has_groups]
  title: Differences between the groups
  caption: >-
    h(n) by lumping, for all records: the mean in one group less that in the other, with its 95 %
    interval. The second p allows for the number of rows, by Holm's method.
stationarity:
  type: table
  title: The steadiest stretches
  caption: >-
    Each recording's steadiest stretch, and how far its parts drift. A stretch that fails the check
    is still used. A range of tens of standard deviations means stray intervals, which lower the
    entropy of equal steps.
thue_morse:
  type: table
  when: [thue_morse]
  title: A sequence of known entropy
  caption: Block entropy of the Thue-Morse sequence, in nats. ln 2 is 0.693147.
entropies: {type: data, caption: Block and conditional entropies of every recording.}
curves: {type: data, caption: "The groups' means and standard deviations of h(n)."}
fidelity: {type: data, caption: Coherence and decorrelation time of every coded stretch.}
coded: {type: data, caption: The example's stretch and its letters.}
coherences: {type: data, caption: The example's coherence with its codings.}
autocorrelations: {type: data, caption: The autocorrelation of the example and its codings.}
coding:
  type: figure
  title: From intervals to letters
  caption: The example's stretch, its levels, and its first letters.
coherence:
  type: figure
  title: Which frequencies the letters keep
  caption: Coherence between the example's intervals and each coding.
autocorrelation:
  type: figure
  title: How long the letters remember
  caption: Autocorrelation of the example and of each coding.
example_entropy:
  type: figure
  title: Entropy of one recording
  caption: >-
    The example's entropy per letter and conditional entropy, by lumping and by gliding. Dotted
    lines are the ceilings that the number of blocks sets.
few_coarse:
  type: figure
  title: Entropy with few letters
  caption: Entropy per letter of the first few of each group, in the coarse coding.
few_fine:
  type: figure
  title: Entropy with many letters
  caption: Entropy per letter of the first few of each group, in the fine coding.
everyone:
  type: figure
  leads: true
  title: Entropy of all recordings
  caption: Entropy per letter of all recordings, as each group's mean ± SD.
