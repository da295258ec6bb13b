accuracy:
  type: table
  title: Accuracy of cardiac age
  caption: >-
    Cardiac against chronological age, as fitted and in leave-one-out cross-validation of every
    step. The last rows are controls that use no heartbeats: the mean age of the other subjects, and
    an estimate from the subject's age cluster (younger or older) alone.
ages: {type: data, caption: "Each subject's chronological, fitted and cross-validated age."}
features: {type: data, caption: The band powers of each subject in each condition.}
scatter:
  type: figure
  leads: true
  title: Cardiac against chronological age
  caption: >-
    Age estimated from spectral HRV, (A) as fitted to all subjects and (B) with each subject held
    out. Each point is one subject, and the grey line is the line of identity. r, Pearson's
    correlation coefficient.
