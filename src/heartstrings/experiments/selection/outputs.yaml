statistics:
  type: table
  caption: >-
    The nested model, which chooses among the candidates inside each fold, beside the baselines
    and controls on the same folds. This is the estimate to quote.
confusion: {type: table, caption: Confusion matrices of the nested model and its rivals.}
candidates:
  type: table
  caption: >-
    Everything that was tried, each validated alone, and how many folds chose it. The best row
    is optimistic, because it is picked after seeing the results.
accuracy: {type: figure, caption: "Balanced accuracy of every candidate, with its 95 % interval."}
test_statistics:
  type: table
  when: [test_groups]
  caption: >-
    The model chosen on the development groups, and its rivals, fitted there and applied once
    to the test groups.
test_confusion: {type: table, when: [test_groups], caption: Confusion matrices of that test.}
association:
  type: table
  caption: >-
    PERMANOVA on the first candidate's distances; the chosen one has seen the labels. R² is the
    share of their spread that a term accounts for, with the other terms held fixed. The effect
    size is that share above the floor of all distances, less what chance accounts for.
dispersion:
  type: table
  caption: Each group's mean distance to its centre, and one test of whether these spreads differ.
coordinates: {type: data, caption: Each record's place on the map.}
subject_map:
  type: figure
  caption: "Map of the records, from the first candidate's distances: close points are alike."
