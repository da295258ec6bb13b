# Vlachothanasi and Manis. Fantasia is the paper's own cohort.
experiments:
  stretches:
    kind: stretches
    title: "Distances between stretches from young and old subjects"
    folder: vlachothanasi
    dataset: fantasia
    groups:
      young: {where: {age: {max: 50}}}
      old: {where: {age: {min: 51}}}
    lengths: [64, 128, 256, 512, 1024, 2048, 4096]
    repeats: 50
    # The paper's "fast version" of DTW may be FastDTW or a band. Exact DTW is our addition.
    distances:
      - {metric: euclidean}
      - {metric: manhattan, root: true}
      - {metric: dtw}
      - {metric: dtw, band: 1}
      - {metric: fastdtw}
    outputs: {success: table1, pairings: figure1}
    published: {success: vlachothanasi_table1.tsv}
