# Past the papers: other models, confounds, and a tree with a known answer.
experiments:
  models:
    kind: selection
    title: "Other codings and classifiers: chosen on chf2db and nsr2db, tested on chfdb and nsrdb"
    folder: beyond
    groups: &development
      healthy: {dataset: nsr2db}
      chf: {dataset: chf2db}
    test_groups:
      healthy: {dataset: nsrdb}
      chf: {dataset: chfdb}
    grid: 128
    permutations: 99

  fish:
    title: "Twenty-five fish mitochondria of the AFproject benchmark"
    folder: beyond
    explain: false
    dataset: fish
    # To get the Robinson-Foulds distance, give the benchmark's tree: config/README.md.
    reference_tree: null
    vary: {strand: [given, both]}
    evaluation: null
    support: 100
    outputs: &no_matrix_page {matrix_means: false, matrix_page: false}

  sampling_rate: &confound
    title: "Table 4 at native rates and on a 128 Hz grid"
    folder: confounds
    explain: false
    groups:
      chf: {dataset: chfdb, take: [1, 13]}
      nsr: {dataset: nsrdb, take: [1, 13]}
    segment: wake
    vary: {grid: [null, 128]}
    tree: false
    outputs: *no_matrix_page

  database:
    <<: *confound
    title: "Which database? Two heart-failure cohorts"
    groups:
      chfdb: {dataset: chfdb}
      chf2db: {dataset: chf2db}
    segment: full

  beats:
    <<: *confound
    title: "Heart failure against health, with all beats and with normal ones only"
    groups: *development
    segment: full
    vary: {beats: [all, normal]}

  duration:
    <<: *confound
    title: "Accuracy against the length of the segment"
    groups: *development
    segment: full
    vary: {segment: [5 min, 15 min, 1 h, 4 h, 12 h, full]}
