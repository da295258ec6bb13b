# Run this with `heartstrings run`, then open results/report.html.
# config/README.md in the heartstrings repository explains every key.
papers: false

datasets:
  mine:
    sheet: samples.csv      # id, file, group, and any other columns
    # unit: ms              # ms, s or samples; detected if left out
    # column: RR            # where a file has several that could be the intervals

experiments:
  study:
    dataset: mine
    segment: full           # or wake, sleep: 5 h each, from recordings of 10 h or more
    beats: all              # or normal, where the files label their beats
    coding: sign            # or steps3, steps5, pnn50, ordinal3, ...
    metric: lz              # or lz-max, euclidean, manhattan, dtw
    evaluation: leave_one_out   # or fixed, random, k_fold; null for no classification
    # grid: 128             # one sampling rate for all, in Hz
    # length: shortest      # one length for all
    # support: 100          # replicates for the tree's support values
