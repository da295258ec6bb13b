statistics:
  type: table
  title: Nested cross-validation of the selected model
  caption: >-
    The model is selected among the candidates within each fold, so its accuracy is not inflated by
    the selection. Baselines (simpler measures) and controls (possible confounders) are validated on
    the same folds.
confusion:
  type: table
  title: Confusion matrices
  caption: >-
    Number of records of each group assigned to each group, by method. Sensitivity is the proportion
    of the group correctly classified, and specificity the proportion of the other groups not
    assigned to it.
candidates:
  type: table
  title: Accuracy of each candidate model
  caption: >-
    Each candidate is cross-validated alone, and listed with the number of folds that selected it.
    The highest accuracy is optimistically biased, because it is the best of several.
accuracy:
  type: figure
  title: Classification accuracy of each candidate model
  caption: >-
    Balanced accuracy is the percentage of subjects correctly classified, averaged over the groups.
    Bars are 95 % CIs, and the dotted line is chance level.
test_statistics:
  type: table
  when: [test_groups]
  title: Accuracy in the test groups
  caption: >-
    The selected model, the baselines and the controls were fitted to the development groups and
    applied once to the test groups.
test_confusion:
  type: table
  when: [test_groups]
  title: Confusion matrices in the test groups
  caption: >-
    Number of records of each group assigned to each group, by method. Sensitivity is the proportion
    of the group correctly classified, and specificity the proportion of the other groups not
    assigned to it.
association:
  type: table
  title: Permutational analysis of variance (PERMANOVA)
  caption: >-
    The distances are those of the first candidate, which was not selected for its result. R² is the
    proportion of the variance in the distances explained by each term, adjusted for the other
    terms; p and the R² expected by chance are from permutations. The effect size rescales R² for
    chance and for the distance common to nearly all pairs, from about 0 (no effect) to 1.
dispersion:
  type: table
  title: Dispersion within groups (PERMDISP)
  caption: >-
    Mean distance of each group's records to its centroid, with a permutation test of equal
    dispersion. Unequal dispersion alone can make PERMANOVA significant.
coordinates: {type: data, caption: Each record's first two principal coordinates.}
subject_map:
  type: figure
  leads: true
  title: Principal coordinates analysis (PCoA)
  caption: >-
    The distances are those of the first candidate. Each point is a record, and similar records lie
    close together. Percentages are the variance explained by each axis, after subtracting the
    distance common to nearly all pairs. Grey lines join any records of the same subject.
rivals:
  type: figure
  leads: true
  title: Classification accuracy
  caption: >-
    Balanced accuracy is the percentage of subjects correctly classified, averaged over the groups.
    Bars are 95 % CIs, and the dotted line is chance level. Baselines are simpler measures of the
    same data, and controls are possible confounders, each used alone. String complexity is the
    Lempel–Ziv phrase count of the coded series. The HRV model, for heartbeats, is a logistic
    regression on mean RR interval, SDNN, RMSSD and DFA α1 and α2.
