description: >-
  Distances between random stretches of two groups, by Vlachothanasi and Manis's test and by
  classifiers. The test expects the second group to be the tighter.
group_count: 2
threads: 2
settings:
  beats: {default: normal}
  lengths:
    type: array
    minItems: 1
    uniqueItems: true
    items: {type: integer, minimum: 2}
    default: [64, 128, 256]
  repeats: {type: integer, minimum: 1, default: 50}
  distances:
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      required: [metric]
      properties:
        metric: {enum: [euclidean, manhattan, dtw]}
        band: {type: [integer, "null"], minimum: 0}
        root: {type: boolean}
    default:
      - {metric: euclidean}
      - {metric: manhattan, root: true}
      - {metric: dtw}
      - {metric: dtw, band: 1}
  classifiers:
    type: array
    uniqueItems: true
    items: {enum: [nearest_group, nearest_neighbour, centred, label_blind]}
    default: [nearest_group, label_blind]
outputs:
  success:
    type: table
    caption: >-
      Success in per cent, mean ± SD over the repeats, for stretches of N intervals. The paper's
      test is told each subject's group, so it is not an accuracy. The other rules are not told,
      and their rows are balanced accuracies with the subject left out; chance is 50.
  scores: {type: data, caption: "The same means and standard deviations, one to a row."}
  means:
    type: data
    caption: Each record's mean distance to its own group and to the other, over all repeats.
  pairings:
    type: figure
    caption: >-
      Mean distances within and between the groups, at the longest length. A line joins the two
      values of one subject, and bars mark the means. The paper's test passes where a line rises.
  rules:
    type: figure
    caption: Success of the paper's test and of each classifier, mean ± SD over the repeats.
