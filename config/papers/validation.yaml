# Beyond the papers: standard HRV, other models, confounders, and a tree with a known answer.
experiments:
  # The method is the one that `heartstrings init` writes. Only the coding varies.
  codings_age: &codings
    title: "Codings and standard HRV: age"
    folder: against_hrv
    explain: false
    groups:
      young: {dataset: fantasia, where: {age: {max: 50}}}
      old: {dataset: fantasia, where: {age: {min: 51}}}
    beats: clean
    metric: lz-corrected
    classifier: centred
    permutations: 999
    vary: {coding: [sign, relative5]}
    tree: false
    outputs: {matrix: false, phylip: false, matrix_means: false, matrix_page: false,
              heat_map: false, coordinates: false, subject_map: false, rivals: false,
              accuracy: false, means: false, means_page: false}

  codings_heart_failure:
    <<: *codings
    title: "Codings and standard HRV: heart failure"
    groups: &development
      healthy: {dataset: nsr2db}
      chf: {dataset: chf2db}

  models:
    kind: selection
    title: "Selection of a coding and classifier, with external validation"
    folder: beyond
    groups: *development
    test_groups:
      healthy: {dataset: nsrdb}
      chf: {dataset: chfdb}
    grid: 128
    permutations: 99

  fish:
    title: "Fish mitochondrial genomes (AFproject benchmark)"
    folder: beyond
    explain: false
    dataset: fish
    # For the Robinson-Foulds distance, name the benchmark's tree in your own config:
    # `experiments: {fish: {reference_tree: fish_reference.newick}}`.
    reference_tree: null
    vary: {strand: [given, both]}
    evaluation: null
    support: 100
    outputs: &no_matrix_page {matrix_means: false, matrix_page: false}

  sampling_rate: &confound
    title: "Table 4 at the original and at a common sampling rate"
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
    title: "Two heart-failure cohorts from different recorders"
    groups:
      chfdb: {dataset: chfdb}
      chf2db: {dataset: chf2db}
    segment: full

  beats:
    <<: *confound
    title: "Heart failure, with and without abnormal beats"
    groups: *development
    segment: full
    vary: {beats: [all, normal]}

  duration:
    <<: *confound
    title: "Accuracy by duration of the segment"
    groups: *development
    segment: full
    vary: {segment: [5 min, 15 min, 1 h, 4 h, 12 h, full]}
