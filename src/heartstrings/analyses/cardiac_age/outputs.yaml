accuracy:
  type: table
  title: Error of the estimated age
  caption: >-
    Cardiac age against true age, as fitted and with each subject left out of every step; errors are
    in years. The last rows use no heartbeat: one guesses the others' mean age, and one is told only
    whether the subject is in the younger or the older cluster of ages.
ages: {type: data, caption: "Each subject's true, fitted and cross-validated age."}
features: {type: data, caption: The band powers of each subject in each condition.}
scatter:
  type: figure
  leads: true
  title: Estimated against true age
  caption: Cardiac age against true age, as fitted and cross-validated. The line marks equality.
