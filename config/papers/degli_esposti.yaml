# Degli Esposti, Farinelli, Manca and Tolomelli (2007). Subsets are taken by record order.
experiments:
  table1: &table1
    title: "Table 1: patients and healthy subjects, whole day"
    folder: degli_esposti
    explain: false
    stand_in: &gdansk nsr2db for the paper's healthy subjects (gk), chf2db for its patients (nk)
    groups:
      gk: {dataset: nsr2db, take: [1, 30]}
      nk: {dataset: chf2db}
    evaluation: fixed
    references: 10
    tree: false
    outputs: {means: table1, matrix_means: false, matrix_page: false}
    published: {means: degli_esposti_table1.tsv}

  table2:
    <<: *table1
    title: "Table 2: patients and healthy subjects, awake"
    segment: wake
    outputs: {means: table2, matrix_means: false, matrix_page: false}
    published: {means: degli_esposti_table2.tsv}

  table3:
    title: "Table 3 and Figure 3: a subset of the wake segments"
    folder: degli_esposti
    explain: false
    stand_in: *gdansk
    groups:
      gk: {dataset: nsr2db, take: [1, 7]}
      nk: {dataset: chf2db, take: [1, 7]}
    segment: wake
    support: 100
    outputs: {matrix_means: table3, tree: figure3}
    published: {matrix_means: degli_esposti_table3.tsv}

  figure4:
    title: "Figure 4: all wake segments"
    folder: degli_esposti
    explain: false
    stand_in: *gdansk
    groups: &whole_cohorts
      gk: {dataset: nsr2db, take: [1, 46]}
      nk: {dataset: chf2db}
    segment: wake
    evaluation: null
    outputs: {tree: figure4, matrix_means: false, matrix_page: false}

  random_reference: &text_row
    title: "Classification with random references"
    folder: degli_esposti
    explain: false
    stand_in: *gdansk
    groups: *whole_cohorts
    evaluation: random
    vary: {references: [10, 5]}
    tree: false
    outputs: &no_matrix_page {matrix_means: false, matrix_page: false}

  segments:
    <<: *text_row
    title: "Classification by whole-day, wake and sleep segments"
    evaluation: leave_one_out
    vary: {segment: [full, wake, sleep]}

  wake_or_sleep:
    title: "Wake and sleep in the same subjects"
    folder: degli_esposti
    explain: false
    stand_in: nsr2db for the paper's healthy subjects
    groups:
      wake: {dataset: nsr2db, take: [1, 46], segment: wake}
      sleep: {dataset: nsr2db, take: [1, 46], segment: sleep}
    tree: false
    outputs: *no_matrix_page

  table4:
    title: "Table 4 and Figure 5: heart failure and normal sinus rhythm, awake"
    folder: degli_esposti
    explain: false
    groups:
      chf: {dataset: chfdb, take: [1, 13]}
      nsr: {dataset: nsrdb, take: [1, 13]}
    segment: wake
    support: 100
    outputs: {means: table4, tree: figure5, matrix_means: false, matrix_page: false}
    published: {means: degli_esposti_table4.tsv}

  table5:
    title: "Table 5: young and old subjects"
    folder: degli_esposti
    explain: false
    stand_in: nsr2db for the paper's old subjects
    groups:
      young:
        dataset: nsrdb
        ids: ["16272", "16273", "16420", "16483", "16539", "16773",
              "16786", "16795", "17052", "17453", "18177", "18184"]
      old: {dataset: nsr2db, take: [11, 22]}
    tree: false
    outputs: {means: table5, matrix_means: false, matrix_page: false}
    published: {means: degli_esposti_table5.tsv}

  table6:
    title: "Table 6 and Figure 6: old and young subjects"
    folder: degli_esposti
    explain: false
    groups:
      old: {dataset: nsr2db, ids: [nsr001, nsr040, nsr041, nsr042, nsr043, nsr044, nsr045, nsr046]}
      young: {dataset: nsr2db, take: [47, 54]}
    vary: {ties: [fall, rise]}
    support: 100
    compare_with: degli_esposti_table6.tsv
    outputs: {matrix_means: table6, tree: figure6, cells: table6_comparison}
    published: {matrix_means: degli_esposti_table6.tsv}

  nyha:
    title: "Severity of heart failure (NYHA class)"
    folder: degli_esposti
    explain: false
    groups:
      I: {dataset: chf2db, where: {nyha: I}}
      II: {dataset: chf2db, where: {nyha: II}}
      III: {dataset: chf2db, where: {nyha: III}}
    # Class I has four members, so three references leave one to test.
    references: 3
    vary: {evaluation: [random, leave_one_out]}
    tree: false
    outputs: *no_matrix_page

  figure1:
    title: "Figure 1: whole genomes"
    folder: degli_esposti
    explain: false
    dataset: genomes
    groups:
      archaea: {ids: [NC_000917, NC_000868, NC_000961]}
      bacteria: {ids: [NC_000913, NC_000907, NC_000915, NC_000921]}
    clades:
      Pyrococcus: [NC_000868, NC_000961]
      Helicobacter: [NC_000915, NC_000921]
      Gammaproteobacteria: [NC_000913, NC_000907]
    outgroup: [archaea]
    evaluation: null
    support: 10
    outputs: {tree: figure1, matrix_means: false, matrix_page: false}

  figure2:
    title: "Figure 2: ribosomal RNA genes"
    folder: degli_esposti
    explain: false
    dataset: rrna
    groups:
      archaea: {ids: [X99553, L37444]}
      bacteria: {ids: [U64456, X94705, D86513]}
      eukaryotes: {ids: [U47852, AB022105]}
    evaluation: null
    support: 100
    outputs: {tree: figure2, matrix_means: false, matrix_page: false}

  mammals:
    title: "Mammalian mitochondrial genomes"
    folder: degli_esposti
    explain: false
    dataset: mammals
    groups:
      primates: {ids: [V00662, D38113, D38116, D38114, D38115, X99256, Y18001]}
      ferungulates: {ids: [X79547, Y07726, X63726, X72004, U20753, X61145, X72204, V00654]}
      rodents: {ids: [X14848, V00711]}
      non-placentals: {ids: [Z29573, Y10524, X83427]}
    clades:
      primates with ferungulates: [primates, ferungulates]
    outgroup: [non-placentals]
    evaluation: null
    support: 100
    outputs: {tree: mammals, matrix_means: false, matrix_page: false}
