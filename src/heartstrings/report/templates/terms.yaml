# The terms that a study's results may use. The page explains those that they do use.
distance: >-
  A measure of how dissimilar two records are. The Methods define it.
balanced accuracy: The proportion correctly classified, averaged over the groups.
baseline: A simpler measure of the same data, evaluated on the same folds as the distance.
HRV model: >-
  A regression model on standard measures of heart rate variability (HRV), which the Methods list.
string complexity: The number of Lempel-Ziv phrases in a record's own string.
pattern: A short run of symbols in a record's string.
PERMANOVA: Permutational analysis of variance, applied to the distances.
principal coordinate: An axis along which the records differ most, according to their distances.
ICC: >-
  Intraclass correlation coefficient: the proportion of a measure's variance that lies between
  subjects.
mesor: The mean level of a fitted cosine (cosinor).
acrophase: The time of the fitted cosine's peak.
Robinson-Foulds distance: The number of internal branches that only one of two trees has.
