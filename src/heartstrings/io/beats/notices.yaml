# The sentences for the warnings about files of beats; see ../notices.yaml.

# Several series in one table

table_split: >-
  holds {count:,} recordings ({ids:4}), which are read separately. If that is wrong, set {flag.split}
  or {flag.column}.
other_measures_skipped: >-
  is a log of several measures. The rows of '{kind}' were read, and those of {others:4%r} skipped.
second_values_unread: >-
  a cell such as {cell!r} was read as an interval and a measure of its quality, which is not used.
  To exclude poor beats, write NA in their place.

# The rows and values of a file of beats

leading_number_skipped: >-
  {value:g} was skipped as a sampling rate or a count, since it does not fit the beats below it.
signs_mark_beats: >-
  repeats each interval until the next beat, which a change of sign marks. It was read as {count:,}
  intervals.
beats_flagged: >-
  the column {name} flags {count:#beat} with {flags:4%r}. Flagged beats count as ectopic, not as
  normal. If the column means something else, delete it.
rows_below_table: >-
  the table ends above {cell!r}. {count:#row} dropped from here on.
extra_cells_unread: >-
  has numbers in extra cells of {count:#row}, which are not intervals and were not read. Give their
  column a heading, or check {flag.decimal}.
non_numbers_dropped: >-
  {cell!r} is not a number. {count:#such row} dropped.
tiny_intervals_dropped: >-
  {value:g} is far too short for an RR interval. {count:#such value} dropped.
unknown_beat_labels: >-
  the labels {labels:4%r} are not known. Skipped as non-beat annotations: {marks}. Treated as
  abnormal beats: {abnormal}.
rounded_beat_times: >-
  from here on, beat times are rounded to as much as {step_ms:.0f} ms, which changes the order of
  intervals. Export the intervals, or the times with more digits.
too_smooth: >-
  is smoother than heartbeats are, and may be evenly resampled, filtered or a waveform. If it does
  hold beats, set {flag.values} to intervals.
bytes_after_end_mark: >-
  has its end mark after {beats:,} beats. The {unread:,} bytes that follow were not read, and may
  hold more. If the file is damaged or was joined from several, copy it again.

# Units

stated_rate_overruled: >-
  was read at the record's own rate of {rate:g} Hz, not at {stated:g} Hz. {flag.rate} is for WFDB
  records and ECGs that state none.
stated_unit_overruled: >-
  {source} says {stated}, but a median interval of {median:g} is plausible only in {unit}, so that
  unit is used. Set {flag.unit} to confirm it.
clock_fits_1024_hz: >-
  {source} says ms, which is used, but the clock suggests units of 1/1024 s. To use those, set
  {flag.unit} to samples and {flag.rate} to 1024.
beat_positions_read_as_ms: >-
  whole-number beat positions are read as milliseconds, at {bpm:.0f} beats a minute. If they are
  samples, set {flag.rate}; if not, set {flag.unit} to ms.
read_at_stated_rate: >-
  read as samples at the {rate:g} Hz that it states, at {bpm:.0f} beats a minute. If these are
  milliseconds, set {flag.unit} to ms; if not, set it to samples.
beat_positions_read_as_seconds: >-
  beat positions are read as seconds with a decimal comma, at {bpm:.0f} beats a minute. If the
  commas group thousands of samples, set {flag.decimal} to point, and {flag.rate}; if not, set
  {flag.unit} to s.
few_times_read_as_ms: >-
  these few times are read as beats in milliseconds, but may be events in seconds. If they are
  beats, set {flag.unit} to ms.
short_intervals_read_as_ms: >-
  read as milliseconds, at {bpm:.0f} beats a minute. If these are samples, set {flag.rate}; if not,
  set {flag.unit} to ms.

# Intervals that do not add up to the file's clock

clock_ahead_of_beats: >-
  the intervals add up to {interval_seconds:,.0f} s, but its clock spans {clock_seconds:,.0f} s.
  Beats are missing at unknown places, or the unit is wrong. Check the export and {flag.unit}.
clock_behind_beats: >-
  the intervals add up to {interval_seconds:,.0f} s, but its clock spans {clock_seconds:,.0f} s.
  Beats are repeated at unknown places, or the unit is wrong. Check the export and {flag.unit}.
long_gaps: >-
  the intervals add up to {interval_seconds:,.0f} s, but its clock spans {clock_seconds:,.0f} s.
  Beats are missing for the remaining time, and count as gaps.
shorter_than_stated: >-
  the intervals add up to {interval_seconds:,.0f} s, but its clock spans {clock_seconds:,.0f} s.
  Beats are missing at unknown places.
