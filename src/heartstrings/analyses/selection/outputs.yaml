statistics:
  type: table
  title: Accuracy of the chosen model and its rivals
  caption: >-
    The nested model, which chooses among the candidates inside each fold, beside the baselines and
    controls on the same folds. This is the estimate to quote.
confusion:
  type: table
  title: Who went to which group
  caption: Confusion matrices of the nested model and its rivals.
candidates:
  type: table
  title: Every candidate
  caption: >-
    Everything that was tried, each validated alone, and how many folds chose it. The best row is
    optimistic, because it is picked after seeing the results.
accuracy:
  type: figure
  title: Accuracy of every candidate
  caption: Balanced accuracy of every candidate, with its 95 % interval.
test_statistics:
  type: table
  when: [test_groups]
  title: Accuracy on the test groups
  caption: >-
    The model chosen on the development groups, and its rivals, fitted there and applied once to the
    test groups.
test_confusion:
  type: table
  when: [test_groups]
  title: Who went to which test group
  caption: Confusion matrices of that test.
association:
  type: table
  title: Test of association
  caption: >-
    PERMANOVA on the first candidate's distances; the chosen one has seen the labels. R² is the
    share of their spread that a term accounts for, with the other terms held fixed. The effect size
    is that share above the floor of all distances, less what chance accounts for.
dispersion:
  type: table
  title: Spread within each group
  caption: Each group's mean distance to its centre, and one test of whether these spreads differ.
coordinates: {type: data, caption: Each record's place on the map.}
subject_map:
  type: figure
  leads: true
  title: Map of the subjects
  caption: >-
    Each point is a record, and points that lie close together are alike. Groups that differ form
    separate clouds. The axes are the two directions in which the records differ most, once the
    distance that all pairs share is taken off. A line joins the records of one subject. It shows
    the first candidate's distances.
rivals:
  type: figure
  leads: true
  title: Accuracy beside its controls
  caption: >-
    How many subjects each method puts in the right group. Balanced accuracy is that share, averaged
    over the groups. A control knows nothing of the pattern in the data: if it does as well as the
    distance, the distance may be seeing the same thing. Read a score left of the dotted line as
    guessing. The phrase count is the number of new pieces in a record's own string, a measure of
    complexity.
