# The papers' experiments on a seeded simulation: the same rules, smaller groups, no network.
results: results/demo
papers: true

datasets:
  hearts:
    simulate:
      hours: 24
      rate: 128
      groups:
        healthy: {count: 8, variability: 0.85, age: 62}
        failing: {count: 8, variability: 0.55, ectopic_share: 0.01, age: 62}
        young: {count: 6, variability: 1.15, age: 28}
        mild: {count: 4, variability: 0.7, ectopic_share: 0.004, age: 62}
  hearts_250:
    simulate:
      hours: 22
      rate: 250
      groups:
        control: {count: 4, variability: 0.85, age: 62}
        patient: {count: 4, variability: 0.55, ectopic_share: 0.01, age: 62}
  long_genomes:
    simulate: {model: genome, bases: 100000, groups: {a: {count: 3}, b: {count: 4}}}
  genes:
    simulate: {model: genome, bases: 1500, groups: {a: {count: 2}, b: {count: 3}, c: {count: 2}}}
  mitochondria:
    simulate: {model: genome, bases: 16000, groups: {a: {count: 5}, b: {count: 4}, c: {count: 3}}}

experiments:
  table1: &few_references
    groups: &gdansk
      gk: &healthy {dataset: hearts, where: {group: healthy}}
      nk: &failing {dataset: hearts, where: {group: failing}}
    references: 3
    published: null
  table2: *few_references
  table3:
    groups:
      gk: {<<: *healthy, take: [1, 7]}
      nk: {<<: *failing, take: [1, 7]}
    support: 20
    published: null
  figure4: {groups: *gdansk}
  random_reference: {groups: *gdansk, vary: {references: [5, 3]}}
  segments: {groups: *gdansk}
  wake_or_sleep:
    groups:
      wake: {<<: *healthy, segment: wake}
      sleep: {<<: *healthy, segment: sleep}
  table4:
    groups: &two_rates
      chf: &patient {dataset: hearts_250, where: {group: patient}}
      nsr: *healthy
    support: 20
    published: null
  table5:
    groups: &ages
      young: &young {dataset: hearts, where: {group: young}}
      old: *healthy
    published: null
  table6:
    groups: {old: *healthy, young: *young}
    support: 10
    compare_with: null
    published: null
  nyha:
    title: "Classes of severity"
    groups:
      I: *healthy
      II: {dataset: hearts, where: {group: mild}}
      III: *failing
  figure1: &simulated_tree
    title: "Figure 1: long sequences"
    dataset: long_genomes
    groups: null
    clades: null
    outgroup: null
  figure2: {<<: *simulated_tree, title: "Figure 2: short sequences", dataset: genes}
  mammals: {<<: *simulated_tree, title: "Sequences of mitochondrial length", dataset: mitochondria, support: 20}

  stretches: {groups: *ages, lengths: [64, 128, 256, 512, 1024, 2048, 4096], repeats: 5}
  dynamics: {groups: *ages, published: null}
  cardiac_age: {groups: *ages}
  cardiac_age_wake_sleep: {groups: *ages}
  chains: {groups: &cohorts {healthy: *healthy, chf: *failing}}
  entropy_patients: {groups: {healthy: *healthy, patients: *failing}}
  entropy_age: {groups: *ages}

  codings_age: {groups: *ages, permutations: 199}
  codings_heart_failure: {groups: *cohorts, permutations: 199}
  models:
    groups: *cohorts
    test_groups:
      healthy: {dataset: hearts_250, where: {group: control}}
      chf: *patient
    permutations: 19
  fish: {title: "Sequences compared on one strand and on both", dataset: mitochondria, support: 20}
  sampling_rate: {groups: *two_rates}
  database: {groups: {250 Hz: *patient, 128 Hz: *failing}}
  beats: {groups: *cohorts}
  duration: {groups: *cohorts}
