# The fixed prose on the papers. It holds no setting and none of our results, but for each finding's
# conclusion, which is shown only if the run supports it.
headings:
  within_first: Among patients
  between: Between groups
  within_second: Within the other group
  correct: Correctly classified
  agrees: Agrees with the paper
  beats_control: Outperforms its control

folders:
  degli_esposti:
    title: Degli Esposti et al.
    text: >-
      The paper codes each recording as a string of increases and decreases in the RR interval, and
      assigns a subject to the group at the smallest mean Lempel–Ziv distance.
    terms: >-
      gk, the paper's healthy group; nk, its patients; chf, congestive heart failure; nsr, normal
      sinus rhythm; NYHA, New York Heart Association; c(S), the number of phrases in string S; d,
      the distance; tie, two equal successive intervals.
  vlachothanasi:
    title: Vlachothanasi and Manis
    text: >-
      The paper compares stretches of RR intervals from young and old subjects. Its criterion is the
      same for both groups, so we add classifiers that do not use the subject's label.
    terms: >-
      Criterion, a smaller mean distance to the old than to the young; N, the number of intervals in
      a stretch; DTW, dynamic time warping.
  giuliani:
    title: Giuliani and Colosimo
    text: >-
      The paper relates principal components, recurrence, Markov states and spectral power to age.
      Its cohort is private, and was also recorded after tilt. The tables below use one window of
      each recording, whereas the scorecard averages several.
    terms: >-
      PC1, the first principal component of the embedded series; REC, recurrence rate; DET,
      determinism; SD, standard deviation; AR(1), first-order autoregressive.
  kyselova:
    title: Kyselova et al.
    text: >-
      The paper rounds the intervals to a grid, and compresses them by the Lempel–Ziv–Welch (LZW)
      algorithm. It gives a worked example, but no results for a cohort.
    terms: Chain, a sequence of rounded intervals.
  karamanos:
    title: Karamanos et al.
    text: >-
      The paper codes a stationary stretch by the level of each interval, and computes the entropy
      of blocks of letters. The number of blocks in a stretch sets an upper limit to that entropy,
      which the plots show.
    terms: >-
      h(n), the entropy per letter in blocks of n letters, as a percentage of its maximum; lumping,
      non-overlapping blocks; gliding, overlapping blocks.
  against_hrv:
    title: Comparison with standard HRV
    text: Codings of the RR intervals, each compared with a model of standard HRV measures.
  beyond:
    title: Beyond the papers
    text: Codings and classifiers that the main paper does not examine, and a further phylogeny.
  confounds:
    title: Potential confounders
    text: Effects of the sampling rate, the database, abnormal beats and the duration analysed.

findings:
  young_and_old:
    topic: Classification by age
    conclusion: The published classification by age is reproduced, in a small sample
    experiment: table6
    role: subject_map
    see: Each point is a subject; subjects with similar rhythms lie close together.
  distances:
    topic: Published and recomputed distances
    conclusion: The published distances correlate closely with ours, but none is equal
    experiment: table6
    role: cells_figure
    see: Each point is a pair of subjects, and the line marks equality.
  heart_failure:
    topic: Classification of heart failure
    conclusion: The perfect classification of heart failure probably reflects the sampling rates
    experiment: table4
    role: rivals
    see: >-
      Balanced accuracy is the percentage correctly classified, averaged over the groups. A control,
      such as age, uses no information on the rhythm; if it is as accurate as the distance, it is a
      potential confounder.
  standard_measures:
    topic: Comparison with standard HRV
    conclusion: The distance does not clearly outperform standard HRV measures in these cohorts
    experiment: beats
    role: rivals
    see: The paper's method applied to heart failure, with its baselines and controls.
  label_blind:
    topic: The criterion of Vlachothanasi and Manis
    conclusion: The high accuracy of Vlachothanasi and Manis is not a classification accuracy
    experiment: stretches
    role: rules
    see: Each panel shows one distance. Chance level for the classifiers is 50 %.
  other_papers:
    topic: The other three papers
    conclusion: Most claims of the other three papers are inconclusive
    experiment: entropy_patients
    role: everyone
    see: >-
      Entropy per letter in blocks of n letters. The paper predicts higher values in healthy
      subjects than in patients.

# `compare` is added to `see` where the published table stands beside ours.
numbered:
  Table 1:
    title: Patients and healthy subjects, whole day
    experiment: table1
    role: means
    see: >-
      Mean distance from each subject to the reference subjects of the healthy group (gk) and the
      patient group (nk). Our misclassified subjects are in red.
    compare: The two tables describe different subjects.
  Table 2:
    title: Patients and healthy subjects, awake
    experiment: table2
    role: means
    see: As Table 1, for the wake segments.
  Table 3:
    title: Pairwise distances between wake segments
    experiment: table3
    role: matrix_means
    see: >-
      Darker cells are smaller distances, so distinct groups appear as dark blocks on the diagonal.
      A red mean marks a misclassified subject.
  Table 4:
    title: Heart failure and normal sinus rhythm, awake
    experiment: table4
    role: means
    see: Mean distance from each subject to the patients (chf) and the healthy subjects (nsr).
    compare: Compare the difference between the two columns in each table.
  Table 5:
    title: Young and old subjects
    experiment: table5
    role: means
    see: Mean distance from each subject to the young and the old group.
    compare: Rows with the same name are the same subject; the paper's old group (gk) is private.
  Table 6:
    title: Pairwise distances between old and young subjects
    experiment: table6
    role: matrix_means
    see: Darker cells are smaller distances. The old subjects are listed first.
    compare: Compare the pattern of shading in the two tables.
  Figure 1:
    title: Phylogeny of whole genomes
    experiment: figure1
    role: tree
    see: >-
      The accepted phylogeny separates archaea from bacteria, and pairs close relatives. A number on
      a branch is its jackknife support (%).
    published: A tree that agrees with the one obtained from alignments.
  Figure 2:
    title: Phylogeny of ribosomal RNA genes
    experiment: figure2
    role: tree
    see: >-
      Archaea, bacteria and eukaryotes are each expected to form a clade. Any missing gene is named
      in the figure.
    published: The three domains of life, recovered from single genes.
  Figure 3:
    title: Tree of the distances in Table 3
    experiment: table3
    role: tree
    see: The claim predicts a branch that separates the two groups.
    published: Seven healthy subjects and seven patients cluster by group.
  Figure 4:
    title: Tree of all wake segments
    experiment: figure4
    role: tree
    see: The claim predicts a branch that separates most patients from most healthy subjects.
    published: Forty healthy subjects and 38 patients cluster by group.
  Figure 5:
    title: Tree of the distances in Table 4
    experiment: table4
    role: tree
    see: The claim predicts a branch that separates patients (chf) from healthy subjects (nsr).
    published: Patients and healthy subjects cluster by group.
  Figure 6:
    title: Tree of the distances in Table 6
    experiment: table6
    role: tree
    see: The claim predicts a branch that separates young from old subjects.
    published: Old and young subjects cluster by group.
  Figure 7:
    title: Block entropy in young and old subjects (Karamanos et al.)
    experiment: entropy_age
    role: few_fine
    see: >-
      The claim predicts higher entropy in the young. Where a curve meets the dotted upper limit, it
      reflects the length of the stretch rather than the rhythm.
    published: >-
      From short to long blocks, entropy falls from 70 to 35 % in young subjects and from 55 to 25 %
      in old subjects.
