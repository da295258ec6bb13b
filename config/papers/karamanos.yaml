# Karamanos, Nikolopoulos and Hizanidis (2004). The figures show the first five records of each group.
experiments:
  entropy_patients:
    kind: entropy
    title: "Block entropy in healthy subjects and patients"
    folder: karamanos
    stand_in: nsr2db for the healthy subjects, heart failure in chf2db for coronary disease
    groups:
      healthy: {dataset: nsr2db}
      patients: {dataset: chf2db}
    # The paper's subjects had no arrhythmia. Left in, artefacts alone would separate these groups.
    beats: clean
    thue_morse: true
    outputs:
      coding: figure1
      coherence: figure2
      autocorrelation: figure3
      example_entropy: figure4
      few_coarse: figure5
      few_fine: figure6

  entropy_age:
    kind: entropy
    title: "Figure 7: block entropy in young and old subjects"
    folder: karamanos
    dataset: fantasia
    groups:
      young: {where: {age: {max: 50}}}
      old: {where: {age: {min: 51}}}
    outputs:
      few_fine: figure7
      everyone: figure7_all
      coding: false
      coherence: false
      autocorrelation: false
      example_entropy: false
      few_coarse: false
