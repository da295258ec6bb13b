# The fixed prose on the papers. A conclusion is shown only if the run bears it out.
references:
  - Degli Esposti et al. 2007
  - Vlachothanasi and Manis 2017
  - Giuliani and Colosimo 1997
  - Kyselova et al.
  - Karamanos et al. 2004
  - Goldberger et al. 2000

folders:
  degli_esposti:
    title: Degli Esposti et al.
    text: >-
      Each recording becomes a string of rises and falls, and a subject goes to the group at the
      smallest mean distance.
    terms: >-
      gk and nk are the paper's healthy subjects and heart patients. chf is congestive heart
      failure, graded in NYHA classes from I (mild), and nsr is normal rhythm. c(S) is the number of
      phrases in the string S, and d the distance. A tie is an unchanged interval.
  vlachothanasi:
    title: Vlachothanasi and Manis
    text: >-
      Distances between stretches of young and old recordings. The paper's test reads "nearer to the
      old than to the young" for either label, so it classifies nobody. Two rules that do classify
      stand beside it. FastDTW is the likely "fast version" of the paper; the other rows of DTW are
      our addition.
    terms: >-
      N is the number of intervals in a stretch. The Euclidean and Manhattan distances compare two
      stretches beat by beat; dynamic time warping (DTW) lets one run ahead of the other.
  giuliani:
    title: Giuliani and Colosimo
    text: >-
      Spectra, recurring patterns and states of short recordings, and an age estimated from them.
      The paper's cohort is private, and no public one has its tilt test. These tables take the
      first 512 beats, and the scorecard averages five windows.
    terms: >-
      PC1 is the main pattern (principal component) in runs of 15 intervals. REC is how often such
      runs recur, and DET how often they then stay alike. VLF, LF and HF are very low, low and high
      frequencies. AR(1) noise is random, but each value resembles the last.
  kyselova:
    title: Kyselova et al.
    text: >-
      Intervals are rounded to a coarse grid and compressed by the Lempel-Ziv-Welch (LZW) method.
      The paper has a worked example and no cohort results.
    terms: A chain is a run of rounded intervals that the compressor's dictionary holds.
  karamanos:
    title: Karamanos et al.
    text: >-
      The entropy of blocks of letters from a steady stretch. A stretch holds few long blocks, which
      caps their entropy; the plots show that ceiling. The patients and their controls are cleaned
      of artefacts, which would otherwise part them.
    terms: >-
      Each interval becomes a letter by its length. h(n) is the entropy, or irregularity, per letter
      in blocks of n letters, read end to end (lumping) or overlapping (gliding). Thue-Morse is a
      sequence whose entropy is known.
  beyond:
    title: Past the papers
    text: >-
      Codings and classifiers that the main paper does not try, and a tree that a benchmark can
      check.
  confounds:
    title: What else the distance picks up
    text: The sampling rate, the database, abnormal beats and the length of the segment.

findings:
  young_and_old:
    topic: Young against old
    conclusion: The distance tells young hearts from old, as published
    experiment: table6
    role: subject_map
    see: Each point is a person, and close points have similar heartbeats.
  distances:
    topic: The printed distances against ours
    conclusion: The printed distances follow ours closely, but none is equal
    experiment: table6
    role: cells_figure
    see: >-
      Each point is a pair of people; on the line, both distances would be equal. The colours count
      an unchanged interval (a tie) as a fall or as a rise.
  heart_failure:
    topic: Heart failure against health
    conclusion: The perfect score for heart failure probably came from the recorders
    experiment: table4
    role: rivals
    see: >-
      A control knows nothing of the beats' pattern. If it does as well, the distance may be seeing
      the same thing.
  standard_measures:
    topic: The distance against standard measures
    conclusion: The distance is not shown to beat standard measures
    experiment: beats
    role: rivals
    see: >-
      Balanced accuracy is the share of each group that is correctly classified, averaged over the
      groups. SDNN is the standard deviation of the intervals.
  label_blind:
    topic: A test that is told the label
    conclusion: A near-perfect test of age classifies nobody
    experiment: stretches
    role: rules
    see: Each panel is one distance. Only the two coloured rules classify, and guessing gets 50 %.
  other_papers:
    topic: The other three papers
    conclusion: Most claims of the other three papers are inconclusive
    experiment: entropy_patients
    role: everyone
    see: >-
      Entropy per letter in blocks of n letters, without artefacts. The claim needs the healthy
      above the patients.

# `compare` is added to `see` where the published table stands beside ours.
numbered:
  Table 1:
    title: Patients against the healthy, over a whole day
    experiment: table1
    role: means
    see: >-
      Each person should be nearer to the known members of their own group: the healthy (gk) or the
      patients (nk). Ours are red where they are not.
    compare: >-
      The two tables are of different people.
  Table 2:
    title: The same, awake
    experiment: table2
    role: means
    see: Only five waking hours are used. Compare the number of red rows with Table 1.
  Table 3:
    title: All distances between seven and seven
    experiment: table3
    role: matrix_means
    see: >-
      Darker cells are nearer pairs, so two groups show as two dark squares. A red mean puts that
      person in the wrong group.
  Table 4:
    title: Heart failure against health, awake
    experiment: table4
    role: means
    see: >-
      Patients (chf) and the healthy (nsr) should each be nearer to their own group.
    compare: >-
      Compare the gap between the two columns with that in the published table.
  Table 5:
    title: Young against old
    experiment: table5
    role: means
    see: >-
      The young should be nearer to the young, and the old to the old.
    compare: >-
      Rows with the same name are the same person; the paper's old (gk) are private.
  Table 6:
    title: All distances between the old and the young
    experiment: table6
    role: matrix_means
    see: >-
      The old come first, so the young should form a dark square at the lower right.
    compare: >-
      Look for the same pattern of dark and light in both tables.
  Figure 1:
    title: The tree of seven genomes
    experiment: figure1
    role: tree
    see: >-
      Archaea and bacteria should part first, and close relatives should pair. A number is the
      percentage of trees, built from parts of the data, that have that branch.
    published: A tree that agrees with the one from alignments of the genomes.
  Figure 2:
    title: The tree of ribosomal genes
    experiment: figure2
    role: tree
    see: >-
      Archaea, bacteria and eukaryotes should each have a branch. The figure names any of the
      paper's seven genes that are missing.
    published: The three domains of life, from single short genes.
  Figure 3:
    title: The tree of Table 3
    experiment: table3
    role: tree
    see: Look for one branch that parts the two colours.
    published: The seven healthy and the seven patients cluster by group.
  Figure 4:
    title: The tree of all patients and healthy subjects
    experiment: figure4
    role: tree
    see: Look at how far the colours gather on separate branches.
    published: 40 healthy subjects and 38 patients cluster by group.
  Figure 5:
    title: The tree of Table 4
    experiment: table4
    role: tree
    see: Look for patients (chf) on the branch of the healthy (nsr).
    published: Patients and the healthy cluster by group.
  Figure 6:
    title: The tree of Table 6
    experiment: table6
    role: tree
    see: Look for one branch that holds all the young and none of the old.
    published: The old and the young cluster by group.
  Figure 7:
    title: Entropy in the young and the old (Karamanos et al.)
    experiment: entropy_age
    role: few_fine
    see: >-
      The young should lie above the old. Where the curves meet the dotted ceiling, they show the
      length of the recording and not the heart.
    published: >-
      From short to long blocks, the young fall from 70 to 35 % and the old from 55 to 25 %.
