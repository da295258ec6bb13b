overall_test:
  type: table
  stage: classify
  when: [is_explained]
  title: The one test of a difference
  caption: >-
    The first row is the study's p. It is the least p of the rows below, referred to the same
    permutations, so that trying three things gives no more false alarms than trying one.
change_tests:
  type: data
  stage: classify
  when: [has_changes]
  caption: The test of a change in any measure, and that of an interaction in any.
changes:
  type: table
  stage: classify
  when: [has_changes]
  title: Changes within subjects
  caption: >-
    Of the subjects who have both values, each by the mean of its recordings. The columns give the
    means. A skewed measure is tested on a log scale, and its change is that of the geometric mean,
    in per cent; that of pNN50 and PAS, which can be 0, is in points. p is that of the paired
    t-test, and the adjusted p allows for all rows. No covariate is adjusted for.
subject_values:
  type: data
  stage: classify
  when: [has_changes]
  caption: Each subject's measures in each group and at each visit.
change_plots:
  type: figure
  module: repeat_figures
  when: [has_changes]
  leads: true
  title: Each subject's change
  caption: >-
    Heart rate, SDNN, RMSSD, and the three other measures with the strongest evidence. A thin line
    joins the values of one subject, and a thick one the medians.
interaction:
  type: table
  stage: classify
  when: [has_interaction]
  title: The groups' changes compared
  caption: >-
    The group × visit interaction of each measure, from the subjects' changes since the first visit.
    For a skewed measure, the changes are ratios, and their difference is in per cent. The effects
    and tests are adjusted for any covariates at the first visit. p is from the wild bootstrap, and
    the adjusted p allows for all rows.
reliability:
  type: table
  stage: classify
  when: [has_reliability]
  title: Reliability of the measures
  caption: >-
    The intraclass correlation (ICC) is the share of a single recording's variance that lies between
    subjects. ICC(1,1) is for repeats in no order. ICC(A,1) is the absolute agreement between
    occasions, which a change that all subjects share lowers; ICC(C,1), their consistency, ignores
    that. SEM is the standard error of measurement; for a skewed measure, of its natural logarithm.
reliability_distances:
  type: table
  stage: classify
  when: [identifies_subjects]
  title: Distances within and between subjects
  caption: >-
    The mean distance to the same subject's other records and to other subjects', and how often the
    nearest record is the same subject's. Where each subject has one record for each occasion, only
    those of different occasions are compared. The standard HRV measures are five, each in SDs.
reliability_plot:
  type: figure
  module: repeat_figures
  when: [has_reliability]
  leads: true
  title: Reliability
  caption: >-
    Each measure's intraclass correlation (ICC) between recordings of the same subject. By a common
    convention it is poor below 0.5, good above 0.75, and excellent above 0.9.
feature_tests:
  type: table
  stage: classify
  when: [has_measures]
  title: Measures of heart rate variability
  caption: >-
    Of clean beats, with one value for each subject in a group: the mean ± SD, or for a skewed
    measure, which is tested on a log scale, the median [quartiles]. Effect sizes and permutation
    tests are adjusted for any covariates. The adjusted p also allows for the number of measures.
feature_pairs:
  type: table
  stage: classify
  when: [has_pairs_of_groups]
  title: Every two groups compared
  caption: >-
    One group less the other, as Hedges' g and on the scale of the measure's test. p is that of a
    t-test. It is Holm-adjusted within each measure, and never below the measure's own adjusted p.
forest:
  type: figure
  module: difference_figures
  when: [has_measures]
  leads: true
  title: Effect sizes
  caption: >-
    Each measure's effect size. Hedges' g is the difference between two groups in SDs, and η² the
    share of variance that three or more explain. The CIs are for single measures, and so one in 20
    misses 0 by chance.
measure_plots:
  type: figure
  module: difference_figures
  when: [has_measures]
  leads: true
  title: Each recording's measures
  caption: >-
    Heart rate, SDNN, RMSSD, and the three other measures with the strongest evidence. Each point is
    a recording, before any adjustment. Beside a group's points are its median and quartiles.
patterns:
  type: table
  stage: classify
  when: [has_patterns]
  title: Patterns and their frequencies
  caption: >-
    Each short run of letters, the strongest evidence first, with its mean share of a record's runs.
    The adjusted p allows for the number of patterns.
pattern_plots:
  type: figure
  module: difference_figures
  when: [has_patterns]
  leads: true
  title: The patterns that differ most
  caption: >-
    Only a pattern with an adjusted p of 0.05 or less is shown to differ. For heartbeats, the
    tachogram is one typical occurrence; a rising line is a slowing heart.
axes:
  type: table
  stage: classify
  when: [has_measures, has_matrix]
  title: Measures against the principal coordinates
  caption: Spearman's correlation over the recordings, which describes what the distance responds to.
added_value:
  type: table
  stage: classify
  when: [tests_added_value]
  title: What the distance adds to HRV
  caption: >-
    The cross-validated score of a model of five standard HRV measures, alone and with the distance,
    on the same folds. The distance is shown to add something if the gain's CI lies above 0.
outcome_accuracy:
  type: table
  stage: classify
  when: [outcome]
  title: Accuracy of the predicted outcome
  caption: >-
    Each model's correlation with the outcome and mean absolute error, in cross-validation by
    subject. The distance's lead is by how much its error is smaller.
outcome_predictions:
  type: data
  stage: classify
  when: [outcome]
  caption: Each record's outcome, and each model's prediction from the other folds.
outcome_plot:
  type: figure
  module: difference_figures
  when: [outcome]
  leads: true
  title: Predicted against observed
  caption: >-
    Each point is a record, predicted by a ridge regression that never saw its subject. On the line,
    the prediction would be exact.
statistics:
  type: table
  stage: classify
  when: [evaluation]
  title: Accuracy of the distance and its rivals
  caption: >-
    The distance's classifier beside its rivals, on the same subjects and folds. Baselines are
    simpler measures of a record; controls know nothing of its pattern. p comes from validating
    again on shuffled labels. The distance's lead is its accuracy less the rival's; a rival wins
    only if that whole interval lies below 0. A validation that collapses, and scores clearly below
    chance level, counts as chance level.
association:
  type: table
  stage: classify
  when: [is_tested]
  title: Test of association
  caption: >-
    PERMANOVA. R² is the share of the variance in the distances that a term explains, adjusted for
    the other terms; p and R² by chance come from permutations. Distances all lie near one value,
    which keeps R² small. The effect size takes off that floor and what chance accounts for: it is
    about 0 for no effect, and 1 if nothing else parts the records.
dispersion:
  type: table
  stage: classify
  when: [compares_groups]
  title: Spread within each group
  caption: >-
    Each group's spread, as the mean distance to its centre, and one test of whether the spreads
    differ. If they do, that alone can make PERMANOVA's p small.
coordinates:
  type: data
  stage: classify
  when: [is_tested]
  caption: Each record's place on the map.
subject_map:
  type: figure
  when: [is_tested]
  leads: true
  title: Map of the subjects
  caption: >-
    Each point is a record, and points that lie close together are alike. Groups that differ form
    separate clouds. The axes are the two directions in which the records differ most, once the
    distance that all pairs share is taken off. A line joins the records of one subject.
rivals:
  type: figure
  when: [evaluation]
  leads: true
  title: Accuracy beside its controls
  caption: >-
    How many subjects each method puts in the right group. Balanced accuracy is that share, averaged
    over the groups. A control knows nothing of the pattern in the data: if it does as well as the
    distance, the distance may be seeing the same thing. Read a score left of the dotted line as
    guessing. The phrase count is the number of new pieces in a record's own string, a measure of
    complexity.
confusion:
  type: table
  stage: classify
  when: [evaluation]
  title: Who went to which group
  caption: >-
    How many of each group each method put in each group. Sensitivity is the share of the group that
    it found, and specificity the share of the others that it kept out.
accuracy:
  type: figure
  when: [evaluation, vary]
  title: Accuracy under each setting
  caption: >-
    Balanced accuracy, the share of each group that is correctly classified, averaged over the groups.
    Bars are 95 % intervals.
means:
  type: table
  stage: classify
  when: [evaluation]
  title: Each subject's distances to the groups
  caption: >-
    Each subject's mean distance to each group's references, the subjects whose group the classifier
    is told. Subjects who go to the wrong group are red.
means_page: {type: page, named_as: means, when: [evaluation], caption: Mean distances.}
matrix:
  type: data
  is_bulky: true
  stage: matrix
  when: [has_matrix]
  caption: The distance matrix, with a zero diagonal.
phylip:
  type: phylip
  is_bulky: true
  stage: matrix
  named_as: matrix
  when: [has_matrix]
  caption: The matrix in PHYLIP format.
samples:
  type: data
  stage: matrix
  caption: >-
    Each record's group, length and complexity; a recording's sampling rate, share of artefacts, and
    the HRV of its clean beats.
matrix_means:
  type: table
  is_bulky: true
  stage: matrix
  when: [has_matrix]
  title: All distances
  caption: >-
    The distance between every two records, with each record's distance to itself on the diagonal.
    Below are each record's mean distances to the others of each group, in red where the wrong group
    is the nearest.
matrix_page:
  type: page
  named_as: matrix_means
  when: [has_matrix]
  caption: The matrix with group means.
agreement:
  type: table
  stage: matrix
  when: [compare_with]
  title: Agreement with the published distances
  caption: Agreement with the published matrix, over the cells above the diagonal.
cells:
  type: data
  stage: matrix
  when: [compare_with]
  caption: Every published cell beside ours.
cells_figure:
  type: figure
  named_as: cells
  when: [compare_with]
  title: Published distances against ours
  caption: >-
    Each point is a pair of records. On the line, the published distance and ours would be equal.
heat_map:
  type: figure
  when: [has_matrix]
  title: Heat map of the distances
  caption: >-
    The distance between every two records, in group order. Groups that differ show as dark squares
    along the diagonal.
tree:
  type: figure
  when: [tree]
  title: Tree
  caption: >-
    A neighbour-joining tree, in which similar records share a branch. On the left is the order of
    branching; a number is the percentage of trees, built from parts of the data, that have that
    branch. On the right are the branches' lengths, less what all records share.
newick: {type: newick, stage: tree, named_as: tree, when: [tree], caption: The tree in Newick format.}
nodes: {type: data, stage: tree, when: [tree], caption: "The tree's nodes, lengths and support."}
clades:
  type: table
  stage: tree
  when: [tree]
  title: Groups in the tree
  caption: >-
    Whether one branch parts each group from the rest, and if not, the fewest leaves that lie on the
    wrong side of any branch.
tree_summary:
  type: table
  stage: tree
  when: [tree]
  title: About the tree
  caption: >-
    Rooting, negative branches, and the Robinson-Foulds distance to the reference tree where one was
    given.
arrays: {type: arrays, stage: matrix, caption: Every variant's distances and measures.}
