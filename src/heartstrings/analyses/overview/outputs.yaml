records:
  type: table
  title: Characteristics of the recordings
  caption: >-
    Beats, gaps (intervals over 3 s, and missing beats), dropped rows, the proportion of beats not
    labelled normal, and any analysis windows in hours from the start; a window is empty if the
    recording is too short. The proportions of artefacts and of rhythm resembling atrial
    fibrillation ignore beat labels. Further columns give how the file was read, its duration and
    mean heart rate, the proportion of retained beats that appear premature, the proportion of time
    without gaps, and the sampling rate of a raw ECG.
ecg_strips:
  type: data
  when: [has_ecg]
  caption: The samples in the figure of ECG strips, scaled from 0 to 1, with their beats.
ecg:
  type: figure
  when: [has_ecg]
  leads: true
  title: ECG strips with detected beats
  caption: >-
    A strip of typical quality, and the worst strips in which beats were retained. The ECG is
    low-pass filtered and scaled to its panel. Markers are detected beats; no interval is taken from
    a shaded period.
heart_rate_series: {type: data, caption: Mean heart rate in steps of time.}
heart_rate:
  type: figure
  leads: true
  title: Heart rate during each recording
  caption: >-
    Each panel is one recording, labelled with its name and duration. All panels have the same scale
    of heart rate. Any coloured shading marks the windows named in the key.
artefact_examples: {type: data, caption: "The intervals in the figure of artefacts, with their kinds."}
artefacts:
  type: figure
  leads: true
  title: Artefacts in the RR intervals
  caption: >-
    With several recordings, the first panel ranks them by their percentage of artefacts; the dotted
    line is the threshold for a warning. Tachograms show excerpts from the most affected recording
    and from examples of any others with artefacts. Coloured symbols are the intervals that cleaning
    excludes. Intervals over three times the median are drawn at that height.
