# The papers' segments and datasets. Your own config is merged with this one, and may use them.
# config/README.md explains every key.
segments:
  # These skip the first hour, in which the recorder was fitted.
  5 min: {offset_hours: 1, hours: 0.083333}
  15 min: {offset_hours: 1, hours: 0.25}
  1 h: {offset_hours: 1, hours: 1}
  4 h: {offset_hours: 1, hours: 4}
  12 h: {offset_hours: 1, hours: 12}

datasets:
  # "nsr" is normal sinus rhythm (healthy), and "chf" is congestive heart failure.
  nsrdb:
    physionet: nsrdb
    version: 1.0.0
    annotator: atr
    licence: ODC-By 1.0
    citation: MIT-BIH Normal Sinus Rhythm Database, PhysioNet
  chfdb:
    physionet: chfdb
    version: 1.0.0
    annotator: ecg
    licence: ODC-By 1.0
    citation: BIDMC Congestive Heart Failure Database, PhysioNet (Baim et al. 1986)
  nsr2db:
    physionet: nsr2db
    version: 1.0.0
    annotator: ecg
    licence: ODC-By 1.0
    citation: Normal Sinus Rhythm RR Interval Database, PhysioNet
  chf2db:
    physionet: chf2db
    version: 1.0.0
    annotator: ecg
    licence: ODC-By 1.0
    citation: Congestive Heart Failure RR Interval Database, PhysioNet
  fantasia:
    physionet: fantasia
    version: 1.0.0
    annotator: ecg
    licence: see the database's page on PhysioNet
    citation: Fantasia Database, PhysioNet (Iyengar et al. 1996)

  genomes:
    citation: NCBI RefSeq
    ncbi:
      NC_000917: Archaeoglobus fulgidus
      NC_000868: Pyrococcus abyssi
      NC_000961: Pyrococcus horikoshii
      NC_000913: Escherichia coli K-12
      NC_000907: Haemophilus influenzae
      NC_000915: Helicobacter pylori 26695
      NC_000921: Helicobacter pylori J99
  rrna:
    citation: NCBI GenBank
    ncbi: [X99553, L37444, U64456, X94705, D86513, U47852, AB022105]
    unusable: skip # Figure 2 is drawn from the genes that can be had
  mammals:
    citation: NCBI GenBank; the set of Otu and Sayood (2003)
    ncbi:
      V00662: human
      D38113: chimpanzee
      D38116: bonobo
      D38114: gorilla
      D38115: orangutan
      X99256: gibbon
      Y18001: baboon
      X79547: horse
      Y07726: white rhinoceros
      X63726: harbour seal
      X72004: grey seal
      U20753: cat
      X61145: fin whale
      X72204: blue whale
      V00654: cow
      X14848: rat
      V00711: mouse
      Z29573: opossum
      Y10524: wallaroo
      X83427: platypus
  fish:
    citation: NCBI RefSeq; the AFproject benchmark's set (Fischer et al. 2013)
    ncbi: [NC_009057, NC_009058, NC_009059, NC_009060, NC_009062, NC_009063, NC_009064,
           NC_009065, NC_009066, NC_009067, NC_009459, NC_010205, NC_011168, NC_011169,
           NC_011170, NC_011171, NC_011177, NC_011179, NC_012055, NC_013564, NC_013577,
           NC_013663, NC_013750, NC_018814, NC_018815]
