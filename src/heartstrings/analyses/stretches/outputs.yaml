success:
  type: table
  title: Success by length of the stretch
  caption: >-
    Success in per cent, mean ± SD over the repeats, for stretches of N intervals. The paper's test
    is told each subject's group, so it is not an accuracy. The other rules are not told, and their
    rows are balanced accuracies with the subject left out; chance is 50.
validated:
  type: table
  title: The classifiers against shuffled labels
  caption: >-
    Each classifier on the first distance at the longest length, averaged over the repeats, with the
    subject left out. p is the share of shuffled labels that do as well.
controls:
  type: table
  title: What the controls achieve
  caption: >-
    What the recorder, age or sex alone achieves with the subject left out, as a share of 1. A
    control that does about as well as the best classifier above may be what it sees.
association:
  type: table
  title: Test of association
  caption: >-
    PERMANOVA on each distance and length, averaged over the repeats. R² is the share of the spread
    in the distances that the groups account for; the effect size is that share above the floor of
    all distances, less what chance accounts for.
scores: {type: data, caption: "The same means and standard deviations, one to a row."}
means:
  type: data
  caption: Each record's mean distance to its own group and to the other, over all repeats.
pairings:
  type: figure
  title: Distances within and between the groups
  caption: >-
    Mean distances within and between the groups, at the longest length. A line joins the two values
    of one subject, and bars mark the means. The paper's test passes where a line rises.
rules:
  type: figure
  leads: true
  title: The paper's test beside two classifiers
  caption: Success of the paper's test and of each classifier, mean ± SD over the repeats.
