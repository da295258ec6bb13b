trace:
  type: table
  when: [worked_example]
  title: The worked example, step by step
  caption: >-
    One LZW pass over the worked example: the longest known chain at each position, the code that
    goes out, and the chain that is added.
dictionary:
  type: table
  when: [worked_example]
  title: The worked example's dictionary
  caption: The worked example's dictionary, and how often each chain occurs.
group_ratios:
  type: table
  title: Compression by group
  caption: >-
    Compression ratio, codes out over values in, by group. It also falls with a longer recording and
    a coarser step, so their medians stand beside it.
differences:
  type: table
  when: [has_groups]
  title: Differences between the groups
  caption: >-
    The ratio, and the length and step that it depends on: the mean in one group less that in the
    other, with its 95 % interval. The second p allows for the number of rows, by Holm's method.
ratios: {type: data, caption: "Each recording's step, dictionary and compression ratio."}
overview:
  type: table
  title: The example recording
  caption: The example's compression, and the chain that is marked.
top_chains:
  type: table
  title: The most repeated chains
  caption: >-
    The example's most repeated chain of each length (30 at most), in ms, with the times of its
    first repeats: by the clock, or from the start where there is none. Repeats may overlap.
chain_list: {type: data, caption: Every listed chain of the example.}
lengths: {type: data, caption: The example's chains by length.}
tachogram: {type: data, caption: "The example's intervals, one for each value that was coded."}
repeats: {type: data, caption: "Up to 100 chains, with the rows of the tachogram where they start."}
marked: {type: data, caption: "The marked chain's repeats, and which of them are enlarged."}
chain_figure:
  type: figure
  title: Where one chain repeats
  caption: >-
    The example's tachogram with the repeats of one chain in red, whole and enlarged at its first,
    middle and last separate repeat.
histogram:
  type: figure
  title: Chains by length
  caption: The chains of the example's dictionary by length.
ratio_figure:
  type: figure
  leads: true
  title: Compression of each recording
  caption: Compression ratio of each recording in the last pass. Bars mark the groups' means.
