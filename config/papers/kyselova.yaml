# Kyselova, Nastenko and Gerasymchuk. The example is the first recording.
experiments:
  chains:
    kind: chains
    title: "Recurring chains of RR intervals (LZW)"
    folder: kyselova
    stand_in: PhysioNet for the paper's recording; the worked example is the paper's
    groups:
      nsrdb: {dataset: nsrdb}
      nsr2db: {dataset: nsr2db}
      chfdb: {dataset: chfdb}
      chf2db: {dataset: chf2db}
    worked_example:
      [700, 800, 700, 800, 900, 800, 700, 800, 700, 800, 700, 700, 700, 700, 700, 700, 700]
    outputs: {trace: table1, dictionary: table2, chain_figure: figure1}
    published: {dictionary: kyselova_table2.tsv}
