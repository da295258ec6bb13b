success:
  type: table
  title: Success rate by stretch length
  caption: >-
    Values are percentages, mean ± SD over the random draws of stretches of N intervals. The paper's
    criterion uses each subject's known group, so its success rate is not a classification accuracy.
    The other rows are leave-one-out balanced accuracies, for which chance level is 50 %.
validated:
  type: table
  title: Permutation tests of the classifiers
  caption: >-
    Leave-one-out balanced accuracy on the first distance at the longest length, averaged over the
    random draws. p is the proportion of label permutations with an accuracy at least as high.
controls:
  type: table
  title: Classification by possible confounders
  caption: >-
    Leave-one-out balanced accuracy of the sampling rate, age or sex alone. A control that is as
    accurate as the classifiers may account for their result.
association:
  type: table
  title: Permutational analysis of variance (PERMANOVA)
  caption: >-
    Each distance and length is tested on the mean over the random draws. R² is the proportion of
    the variance in the distances explained by each term, adjusted for the other terms; p and the R²
    expected by chance are from permutations. The effect size rescales R² for chance and for the
    distance common to nearly all pairs, from about 0 (no effect) to 1.
scores: {type: data, caption: "The same means and standard deviations, one to a row."}
means:
  type: data
  caption: Each record's mean distance to its own group and to the other, over all repeats.
pairings:
  type: figure
  title: Distances within and between groups
  caption: >-
    Each line joins one subject's mean distance to its own group and to the other group, at the
    longest stretch length. Black bars are means. A subject meets the paper's criterion if its line
    rises from left to right.
rules:
  type: figure
  leads: true
  title: Success of the paper's criterion and of the classifiers
  caption: >-
    Points are means, and bars ± 1 SD, over the random draws of stretches. The paper's criterion
    uses each subject's known group. For the classifiers, success is the leave-one-out balanced
    accuracy, and the dotted line is chance level.
