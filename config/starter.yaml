# Run this with `heartstrings run`, then open results/report.html.
# config/README.md in the heartstrings repository explains every key.
papers: false

datasets:
  mine:
    sheet: samples.csv      # id, file, group, and any other columns
    unusable: skip          # leave out bad records and list them in results/skipped.tsv; or stop
    # unit: ms              # ms, s or samples; detected if left out
    # column: RR            # where a file has several that could be the intervals
    # channel: II           # the lead of an ECG; found if left out

experiments:
  study:
    dataset: mine
    segment: full           # or wake, sleep: the fastest or slowest 5 h of a recording of 10 h or more
    # The papers use "beats: all" and "metric: lz", which faulty beats and unequal lengths can bias,
    # and "coding: sign", which misses much of what differs.
    beats: clean            # leaves out missed, extra and ectopic beats; or all, normal
    metric: lz-corrected    # the distance, corrected for length; or lz, lz-max, euclidean, manhattan, dtw, fastdtw
    coding: relative5       # five letters, by each step's size relative to the interval; or sign, steps5, ordinal3, ...
    classifier: centred     # does not favour a group whose members are very alike; or nearest_group, joint, ...
    permutations: 999       # no p-value can be below 1 / (permutations + 1)
    evaluation: auto        # classify each subject by all the others, if there are groups; null for never
    # covariates: [age, sex]    # columns of the sheet, or measures such as heart_rate_bpm, to adjust for
    # defined_by: [age]     # columns that define the groups, and so are no confounders
    # visit_by: week        # the column of visits, if it is not "visit": tests whether the change differs between groups
    # outcome: age          # test and predict a column of numbers in place of the groups
    # max_artefacts: 0.05   # leave out recordings with more than 5 % artefacts
    # grid: 128             # round all beats to this sampling rate in Hz, if recorders differ
    # length: shortest      # cut all records to the same length
    # support: 100          # rebuild the tree this often, to show how firm its branches are
