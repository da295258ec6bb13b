# Run this with `heartstrings run`, then open results/report.html.
# config/README.md in the heartstrings repository explains every key.
papers: false

datasets:
  mine:
    sheet: samples.csv      # id, file, group, and any other columns
    unusable: skip          # exclude unusable records and list them in results/skipped.tsv; or stop

experiments:
  study:
    dataset: mine
    metric: lz-corrected    # Lempel-Ziv distance, corrected for length; or lz, as in the papers, or lz-max
    evaluation: auto        # leave-one-subject-out classification, if there are groups; null for none
    # length: shortest      # truncate all records to the same length
    # support: 100          # jackknife replicates, for the support of the tree's branches
