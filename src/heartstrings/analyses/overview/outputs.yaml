records:
  type: table
  title: How each recording was read
  caption: >-
    Each record's beats, gaps (intervals over 3 s, and missing beats), dropped rows, share of beats
    not labelled normal, and windows in hours from its start. A window is empty where the record is
    too short for it. The next two shares are of the intervals that are artefacts, and of the
    recording whose rhythm looks like atrial fibrillation; both ignore beat labels. Further columns
    say how the file was read, and give its duration and mean heart rate to check that by. The last
    three are the share of the beats that cleaning keeps which still look premature, the share of
    the recording that is no gap, and the sampling rate of a raw ECG.
ecg_strips:
  type: data
  when: [has_ecg]
  caption: The samples in the figure of ECG strips, scaled from 0 to 1, with their beats.
ecg:
  type: figure
  when: [has_ecg]
  leads: true
  title: ECG strips
  caption: >-
    Ten seconds of typical quality, and the worst ten in which beats were kept, of up to three
    records. The ECG is low-pass filtered at 35 Hz and scaled to its panel. No interval is taken
    from a shaded stretch.
heart_rate_series: {type: data, caption: Mean heart rate in steps of time.}
heart_rate:
  type: figure
  leads: true
  title: Heart rate through each recording
  caption: >-
    One panel for each recording. Shading marks its wake and sleep windows, where it is long enough
    to have them.
artefact_examples: {type: data, caption: "The intervals in the figure of artefacts, with their kinds."}
artefacts:
  type: figure
  leads: true
  title: Artefacts
  caption: >-
    What the setting "beats: clean" removes. Of the records that have artefacts, the worst and up to
    three others are shown, each for 300 intervals around its middle artefact. Intervals over three
    times the usual are drawn at that height.
