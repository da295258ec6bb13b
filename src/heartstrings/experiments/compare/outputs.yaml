statistics:
  type: table
  stage: classify
  when: [evaluation]
  caption: >-
    The distance classifier beside its baselines, on the same subjects and folds. The interval is
    95 % over subjects; p comes from validating again on shuffled labels.
confusion:
  type: table
  stage: classify
  when: [evaluation]
  caption: Confusion matrix, with each group's sensitivity and specificity against the rest.
accuracy:
  type: figure
  when: [evaluation, vary]
  caption: Balanced accuracy of each variant and method, with its 95 % interval.
means:
  type: table
  stage: classify
  when: [evaluation]
  caption: Each subject's mean distance to the references of each group. Wrong calls are red.
means_page: {type: page, named_as: means, when: [evaluation], caption: Mean distances.}
matrix: {type: data, stage: matrix, caption: "The distance matrix, with a zero diagonal."}
phylip: {type: phylip, stage: matrix, named_as: matrix, caption: The matrix in PHYLIP format.}
samples: {type: data, stage: matrix, caption: "Each record's group, length, complexity and HRV measures."}
matrix_means:
  type: table
  stage: matrix
  caption: >-
    The matrix with d(S,S) on its diagonal, and below it each subject's mean distance to the
    others of each group. Means that put a subject in the wrong group are red.
matrix_page: {type: page, named_as: matrix_means, caption: The matrix with group means.}
agreement:
  type: table
  stage: matrix
  when: [compare_with]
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
  caption: Each published cell against ours. The line marks equality.
heat_map: {type: figure, caption: "Heat map of the distances, with records in group order."}
tree:
  type: figure
  when: [tree]
  caption: >-
    Neighbour-joining tree. Left, its topology, with support in per cent where it was computed.
    Right, its branch lengths, with the length that all leaves share taken off.
newick: {type: newick, stage: tree, named_as: tree, when: [tree], caption: The tree in Newick format.}
nodes: {type: data, stage: tree, when: [tree], caption: "The tree's nodes, lengths and support."}
clades:
  type: table
  stage: tree
  when: [tree]
  caption: >-
    Whether one branch parts each group from the rest, and if not, the fewest leaves that lie on
    the wrong side of any branch.
tree_summary:
  type: table
  stage: tree
  when: [tree]
  caption: >-
    Rooting, negative branches, and the Robinson-Foulds distance to the reference tree where one
    was given.
arrays: {type: arrays, stage: matrix, caption: Every variant's distances and measures.}
