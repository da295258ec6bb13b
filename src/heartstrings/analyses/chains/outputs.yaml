trace:
  type: table
  when: [worked_example]
  title: LZW coding of the worked example
  caption: >-
    One pass of the Lempel–Ziv–Welch (LZW) algorithm: the longest known chain at each position, the
    code emitted, and the chain added to the dictionary.
dictionary:
  type: table
  when: [worked_example]
  title: LZW dictionary of the worked example
  caption: Each chain with its code and number of occurrences.
group_ratios:
  type: table
  title: LZW compression ratio by group
  caption: >-
    The compression ratio is the number of codes emitted per input value. It falls with longer
    recordings and coarser quantisation, so the median length and step are also given.
differences:
  type: table
  when: [has_groups]
  title: Differences between groups
  caption: >-
    Difference between group means of the compression ratio, the length and the quantisation step,
    with its 95 % CI, by Welch's or the paired t-test. The p-values are also given Holm-adjusted
    over all rows.
ratios: {type: data, caption: "Each recording's step, dictionary and compression ratio."}
overview:
  type: table
  title: LZW compression of the example recording
  caption: >-
    The compression ratio, the size of the dictionary, and the chain that is marked in the
    tachogram.
top_chains:
  type: table
  title: Most frequent chains of the example recording
  caption: >-
    The most frequent chain of each length, in ms, with the times of its first repeats: the time of
    day, or the time from the start if that is unknown. Repeats may overlap.
chain_list: {type: data, caption: Every listed chain of the example.}
lengths: {type: data, caption: The example's chains by length.}
tachogram: {type: data, caption: "The example's intervals, one for each value that was coded."}
repeats: {type: data, caption: "Up to 100 chains, with the rows of the tachogram where they start."}
marked: {type: data, caption: "The marked chain's repeats, and which of them are enlarged."}
chain_figure:
  type: figure
  title: Repeats of one chain of RR intervals
  caption: >-
    Tachogram of the example recording, with the repeats of one chain in red. Any lower panels
    enlarge its first, middle and last non-overlapping repeat.
histogram:
  type: figure
  title: Distribution of chain lengths
  caption: >-
    Number of chains of each length in the Lempel–Ziv–Welch (LZW) dictionary of the example
    recording, on a logarithmic scale.
ratio_figure:
  type: figure
  leads: true
  title: LZW compression ratio
  caption: >-
    Codes emitted per RR interval after the last pass, (A) by group and (B) against the quantisation
    step. Each point is one recording, and bars are group means.
