records:
  type: table
  caption: >-
    Each record's beats, gaps (intervals over 3 s, and missing beats), dropped rows, share of
    beats not labelled normal, and windows in hours from its start. A window is empty where the
    record is too short for it.
heart_rate_series: {type: data, caption: Mean heart rate in steps of time.}
heart_rate: {type: figure, caption: "Heart rate of each record, with its windows marked."}
