# Giuliani and Colosimo (1997). Their 90 subjects are private.
experiments:
  dynamics:
    kind: dynamics
    title: "Heartbeat dynamics and age"
    folder: giuliani
    stand_in: &fantasia Fantasia for the paper's 90 subjects, without tilt
    dataset: fantasia
    groups: &young_and_old
      young: {where: {age: {max: 50}}}
      old: {where: {age: {min: 51}}}
    outputs:
      loadings: table1
      bands: table2
      transitions: table3
      tachograms: figure1
      recurrence: figure2
      spectrum: figure3
    published:
      loadings: giuliani_table1.tsv
      bands: giuliani_table2.tsv
      transitions: giuliani_table3.tsv

  cardiac_age:
    kind: cardiac_age
    title: "Figure 4: cardiac age at rest"
    folder: giuliani
    stand_in: *fantasia
    dataset: fantasia
    groups: *young_and_old
    length: 512
    outputs: {scatter: figure4}

  cardiac_age_wake_sleep:
    kind: cardiac_age
    title: "Cardiac age from two conditions"
    folder: giuliani
    stand_in: wake and sleep in nsr2db and nsrdb for tilt and rest
    groups:
      nsrdb: {dataset: nsrdb}
      nsr2db: {dataset: nsr2db}
    conditions:
      wake: {segment: wake}
      sleep: {segment: sleep}
    outputs: {scatter: figure4_wake_sleep}
