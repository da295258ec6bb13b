statistics:
  type: table
  caption: >-
    The nested model, which chooses its coding and classifier inside each fold, beside the
    baselines on the same folds. This is the estimate to quote.
confusion: {type: table, caption: Confusion matrices of the nested model and the baselines.}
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
    The model chosen on the development groups, and the baselines, fitted there and applied once
    to the test groups.
test_confusion: {type: table, when: [test_groups], caption: Confusion matrices of that test.}
