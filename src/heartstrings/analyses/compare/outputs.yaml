overall_test:
  type: table
  stage: classify
  when: [is_explained]
  title: Overall test
  caption: >-
    The first row combines the tests below it: their smallest p-value is referred to its own
    distribution under the same permutations (Tippett's method), which controls the family-wise
    error rate.
change_tests:
  type: data
  stage: classify
  when: [has_changes]
  caption: The tests of a change, and of a group × visit interaction, in any measure.
changes:
  type: table
  stage: classify
  when: [has_changes]
  title: Within-subject changes in heart rate variability
  caption: >-
    Values are means over the subjects measured on both occasions, with repeated recordings
    averaged. Skewed measures are tested on a log scale, and their change is that of the geometric
    mean (%); changes in pNN50 and PAS are in percentage points. p, paired t-test; adjusted p, max-T
    permutation adjustment over all rows.{% if adjusted %} Not {{ adjusted }}.{% endif %}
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
  title: Within-subject changes in HRV measures
  caption: >-
    Heart rate, SDNN, RMSSD and the other measures with the smallest adjusted p. Thin lines join the
    values of one subject, and thick lines the medians.
interaction:
  type: table
  stage: classify
  when: [has_interaction]
  title: Group × visit interaction
  caption: >-
    Differences between the groups in the change from the first visit{% if adjusted %}, {{ adjusted }}
    at that visit{% endif %}. For skewed measures, changes are ratios and their difference is a percentage. p,
    wild bootstrap; adjusted p, adjusted for multiple comparisons over all rows.
reliability:
  type: table
  stage: classify
  when: [has_reliability]
  title: Test–retest reliability of heart rate variability
  caption: >-
    ICC, intraclass correlation coefficient of a single recording: ICC(1,1) for unordered repeats,
    ICC(A,1) for absolute agreement between occasions, and ICC(C,1) for consistency, which ignores a
    change common to all subjects. SEM, standard error of measurement, of the natural logarithm for
    skewed measures.
reliability_distances:
  type: table
  stage: classify
  when: [identifies_subjects]
  title: Distances within and between subjects
  caption: >-
    Mean distance between records of the same subject and of different subjects, and how often a
    record's nearest neighbour is from the same subject; p-values are from permutations. Where each
    subject has one record per occasion, only different occasions are compared.{% if
    experiment.has_reliability %} The baseline is the Euclidean distance between the standardised
    measures of the HRV model.{% endif %}
reliability_plot:
  type: figure
  module: repeat_figures
  when: [has_reliability]
  leads: true
  title: Test–retest reliability of HRV measures
  caption: >-
    Points are intraclass correlation coefficients (ICCs) between recordings of the same subject,
    and bars are 95 % CIs. Dotted lines mark the conventional lower limits of moderate (0.5), good
    (0.75) and excellent (0.9) reliability.
feature_tests:
  type: table
  stage: classify
  when: [has_measures]
  title: Measures of heart rate variability (HRV)
  caption: >-
    Measures are from clean beats, with one value per subject and group. Group values are mean ± SD,
    or median [quartiles] for skewed measures, which are tested on a log scale.{% if adjusted %}
    Effect sizes and tests are {{ adjusted }}.{% endif %} p, permutation test; adjusted p, step-down max-T
    adjustment over all measures.
feature_pairs:
  type: table
  stage: classify
  when: [has_pairs_of_groups]
  title: Pairwise comparisons of HRV measures
  caption: >-
    First group minus second, as Hedges' g{% if adjusted %}, {{ adjusted }}{% endif %}. p,
    t-test; adjusted p, Holm-adjusted within each measure and never below that measure's adjusted p
    over all groups.
forest:
  type: figure
  module: difference_figures
  when: [has_measures]
  leads: true
  title: Effect sizes of HRV measures
  caption: >-
    Points are {{ "partial correlations with " ~ experiment.outcome if experiment.outcome else
    "partial η²" if experiment.has_many_groups else "Hedges' g" }}{% if adjusted %}, {{ adjusted }}{%
    endif %}. Bars are 95 % CIs, not adjusted for multiple
    comparisons. Filled points are significant after max-T adjustment over all measures.
measure_plots:
  type: figure
  module: difference_figures
  when: [has_measures]
  leads: true
  title: HRV measures of individual recordings
  caption: >-
    Heart rate, SDNN, RMSSD and the other measures with the smallest adjusted p. Each point is one
    recording{% if adjusted %}, not {{ adjusted }}{% endif %}.{% if not experiment.outcome %} Black bars
    show the median and interquartile range.{% endif %} Axes that span a wide range are logarithmic.
patterns:
  type: table
  stage: classify
  when: [has_patterns]
  title: Frequencies of symbolic patterns
  caption: >-
    Each pattern is a short sequence of symbols, and its frequency is the mean proportion of a
    record's patterns. Rows are ordered by strength of evidence. p, permutation test; adjusted p,
    step-down max-T adjustment over all patterns.
pattern_plots:
  type: figure
  module: difference_figures
  when: [has_patterns]
  leads: true
  title: Symbolic patterns with the largest effects
  caption: >-
    Points are {% if experiment.outcome %}the correlation of each pattern's frequency with {{
    experiment.outcome }}, with its 95 % CI{% else %}each group's mean frequency of the pattern{% endif
    %}. The p-values are adjusted over all patterns; those with the strongest evidence are
    shown, whether significant or not.{% if experiment.data_type == "beats" %} Panel A shows one
    typical occurrence, with longer RR intervals upward.{% endif %}
axes:
  type: table
  stage: classify
  when: [has_measures, has_matrix]
  title: Correlations of HRV measures with the principal coordinates
  caption: Spearman's rank correlation coefficients over all recordings.
added_value:
  type: table
  stage: classify
  when: [tests_added_value]
  title: Added value of the distance over standard HRV
  caption: >-
    Cross-validated performance of the HRV model (mean RR interval, SDNN, RMSSD and DFA α1 and α2),
    alone and with the distance, on the same folds. The gain is significant if its 95 % CI lies
    above 0.
outcome_accuracy:
  type: table
  stage: classify
  when: [outcome]
  title: Accuracy of the predicted outcome
  caption: >-
    Correlation between predicted and observed values, and mean absolute error, in cross-validation
    by subject. Differences are each model's error minus that of the distance.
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
  title: Predicted against observed outcome
  caption: >-
    Each point is one record, predicted by ridge regression with its subject held out. The grey line
    is the line of identity.
statistics:
  type: table
  stage: classify
  when: [evaluation]
  title: Classification by the distance, baselines and controls
  caption: >-
    All methods are validated on the same subjects and folds. Baselines are simpler measures of the
    same data, and controls are possible confounders. Balanced accuracy is the proportion correctly
    classified, averaged over the groups; p is from repeating the validation with permuted labels.
    Differences are the distance's accuracy minus the other method's. A cross-validated accuracy
    whose whole CI lies below chance level is reported as chance level.
association:
  type: table
  stage: classify
  when: [is_tested]
  title: Permutational analysis of variance (PERMANOVA)
  caption: >-
    R² is the proportion of the variance in the distances explained by each term, adjusted for the
    other terms; p and the R² expected by chance are from permutations. The effect size rescales R²
    for chance and for the distance common to nearly all pairs, from about 0 (no effect) to 1.
dispersion:
  type: table
  stage: classify
  when: [compares_groups]
  title: Dispersion within groups (PERMDISP)
  caption: >-
    Mean distance of each group's records to its centroid, with a permutation test of equal
    dispersion. Unequal dispersion alone can make PERMANOVA significant.
coordinates:
  type: data
  stage: classify
  when: [is_tested]
  caption: Each record's first two principal coordinates.
subject_map:
  type: figure
  when: [is_tested]
  leads: true
  title: Principal coordinates analysis (PCoA)
  caption: >-
    Each point is a record, and similar records lie close together. Percentages are the variance
    explained by each axis, after subtracting the distance common to nearly all pairs.{% if
    experiment.repeats_as %} Grey lines join the records of one subject.{% endif %}
rivals:
  type: figure
  when: [evaluation]
  leads: true
  title: Classification accuracy
  caption: >-
    Balanced accuracy is the percentage of subjects correctly classified, averaged over the groups.
    Bars are 95 % CIs, and the dotted line is chance level.{% if experiment.baselines %} Baselines are
    simpler measures of the same data, and controls are possible confounders, each used alone. String
    complexity is the Lempel–Ziv phrase count of the coded series.{% if experiment.data_type == "beats"
    %} The HRV model is a logistic regression on mean RR interval, SDNN, RMSSD and DFA α1 and α2.{% endif
    %}{% endif %}
confusion:
  type: table
  stage: classify
  when: [evaluation]
  title: Confusion matrices
  caption: >-
    Number of records of each group assigned to each group, by method. Sensitivity is the proportion
    of the group correctly classified, and specificity the proportion of the other groups not
    assigned to it.
accuracy:
  type: figure
  when: [evaluation, vary]
  title: Classification accuracy by analysis setting
  caption: >-
    Balanced accuracy is the percentage of subjects correctly classified, averaged over the groups.
    Bars are 95 % CIs, and the dotted line is chance level.
means:
  type: table
  stage: classify
  when: [evaluation]
  title: Mean distance of each record to each group
  caption: >-
    Distances are to each group's references, the records whose group is known to the classifier.
    Misclassified records are in red.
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
    Each record's group, length and complexity; a recording's sampling rate, proportion of
    artefacts, and the HRV of its clean beats.
matrix_means:
  type: table
  is_bulky: true
  stage: matrix
  when: [has_matrix]
  title: Distance matrix
  caption: >-
    Distance between each pair of records, with each record's distance to itself on the diagonal.
    The last rows give each record's mean distance to the other members of each group, in red where
    the nearest group is not its own.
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
  caption: Published and recomputed distances are compared over the cells above the diagonal.
cells:
  type: data
  stage: matrix
  when: [compare_with]
  caption: Each published distance beside the recomputed one.
cells_figure:
  type: figure
  named_as: cells
  when: [compare_with]
  title: Recomputed against published distances
  caption: Each point is a pair of records. The grey line is the line of identity.
heat_map:
  type: figure
  when: [has_matrix]
  title: Pairwise distances
  caption: >-
    Records are ordered by group, and white lines separate the groups. Darker cells are more similar
    pairs. The colour scale spans the 2nd to 98th percentile of the distances; the diagonal is
    omitted.
tree:
  type: figure
  when: [tree]
  title: Neighbour-joining tree
  caption: >-
    (A) Topology; any numbers at the nodes are jackknife support (%). (B) The same tree with branch
    lengths to scale. Every terminal branch is shortened by the amount stated on the axis, so that
    the internal branches can be seen.
newick: {type: newick, stage: tree, named_as: tree, when: [tree], caption: The tree in Newick format.}
nodes: {type: data, stage: tree, when: [tree], caption: "The tree's nodes, lengths and support."}
clades:
  type: table
  stage: tree
  when: [tree]
  title: Separation of the groups in the tree
  caption: >-
    Whether a single branch separates each group from all other records and, if none does, the
    smallest number of misplaced leaves for any branch.
tree_summary:
  type: table
  stage: tree
  when: [tree]
  title: Properties of the tree
  caption: >-
    Rooting, negative branch lengths, and the Robinson–Foulds distance to any reference tree.
arrays: {type: arrays, stage: matrix, caption: Every variant's distances and measures.}
