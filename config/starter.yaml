# Run this with `heartstrings run`, then open results/report.html.
# config/README.md in the heartstrings repository explains every key.
papers: false

datasets:
  mine:
    sheet: samples.csv      # id, file, group, and any other columns
    unusable: skip          # exclude unusable records and list them in results/skipped.tsv; or stop
    # unit: ms              # ms, s or samples; detected by default
    # column: RR            # the column of RR intervals, if a file has several candidates
    # channel: II           # the ECG lead; detected by default

experiments:
  study:
    dataset: mine
    segment: full           # or wake, sleep: the 5 h of highest or lowest heart rate, in 10 h or more
    # The papers use "beats: all" and "metric: lz", which artefacts and unequal numbers of beats can
    # bias, and "coding: sign", which keeps only the direction of each change.
    beats: clean            # removes missed, extra and ectopic beats; or all, normal
    metric: lz-corrected    # Lempel-Ziv distance, corrected for length; or lz, lz-max, euclidean, manhattan, dtw, fastdtw
    coding: relative5       # five symbols, by the relative change between intervals; or sign, steps5, ordinal3, ...
    classifier: centred     # does not favour the more homogeneous group; or nearest_group, joint, ...
    permutations: 999       # the smallest possible p-value is 1 / (permutations + 1)
    evaluation: auto        # leave-one-subject-out classification, if there are groups; null for none
    # covariates: [age, sex]    # columns of the sheet, or measures such as heart_rate_bpm, to adjust for
    # defined_by: [age]     # columns that define the groups, and so are not confounders
    # visit_by: week        # the column of visits, if it is not "visit", to test the group-by-visit interaction
    # outcome: age          # test and predict a numeric column instead of the groups
    # max_artefacts: 0.05   # exclude recordings with more than 5 % artefacts
    # grid: 128             # round beat times to this sampling rate in Hz, if recorders differ
    # length: shortest      # truncate all records to the same number of intervals
    # support: 100          # jackknife replicates, for the support of the tree's branches
