# The sentence for each code that the readers pass to `warn` or `notice`. It is shown after
# "file: " or "file, line N: ". `_Formatter` in core/notices.py explains the braces.

# Folders and sheets

files_passed_over: >-
  passed over {names}.{has_pattern:? Set `pattern` to choose files.}
known_format_passed_over: >-
  passed over {names}. {example}: {advice}{has_pattern:? Set `pattern` to choose files.}
loose_id_matches: >-
  {count} ids match but for leading zeros or a file's ending, and are read so: {matches:3%s as %s}.

# Encodings, and files that are compared whole

cp1252_assumed: >-
  is not UTF-8 and was read as Western European (cp1252). If accents look wrong, save it as UTF-8
  or set {flag.encoding}.
cp1252_assumed_for_text: >-
  is not UTF-8, and was read as Western European (cp1252), which may be wrong. Save it as UTF-8, or
  set {flag.encoding}.
stated_encoding_overruled: >-
  is {encoding}, and was read so, not as {stated}.
byte_order_assumed: >-
  has no byte-order mark, and was read as {encoding}. If that is wrong, set {flag.encoding}.
fasta_read_as_text: >-
  looks like FASTA, and as text its titles and line ends count too. For DNA, leave out
  {flag.content}; for protein, set {flag.content:protein}.
compressed_bytes: >-
  is compressed, and is compared as it is. Compressed bytes look random, whatever they hold. Unpack
  it to compare what is inside.

# The rows and values of a file of beats

rows_below_table: >-
  the table ends above {cell!r}. {count} dropped from here on.
extra_cells_unread: >-
  holds numbers in extra cells, which are no intervals and were not read (rows: {count}). Give their
  column a heading, or check {flag.decimal}.
non_numbers_dropped: >-
  {cell!r} is not a number. {count} dropped.
tiny_intervals_dropped: >-
  {value:g} is far too short for a beat. {count} dropped.
unknown_beat_labels: >-
  the labels {labels:4%r} are not known. Skipped as marks: {marks}. Taken for beats that are not
  normal: {abnormal}.
rounded_beat_times: >-
  from here on, beat times are rounded to as much as {step_ms:.0f} ms, which changes the order of
  intervals. Export the intervals, or the times with more digits.
too_smooth: >-
  is smoother than heartbeats are, and may be evenly resampled, filtered or a waveform. If it does
  hold beats, set {flag.values} to intervals.
bytes_after_end_mark: >-
  has its end mark after {beats:,} beats. The {unread:,} bytes that follow were not read, and may
  hold more. If the file is damaged or was joined from several, copy it again.

# Events

events_without_time: an event has no time, and is left out ({count} in all). Fill it in to use it.

# Signals

channel_chosen: >-
  the beats were detected in the channel '{channel}', which has the clearest ECG. To use another,
  set {flag.channel}.

# Units

stated_rate_overruled: >-
  was read at the record's own rate of {rate:g} Hz, not at {stated:g} Hz. {flag.rate} is for WFDB
  records and ECGs that state none.
stated_unit_overruled: >-
  {source} says {stated}, but a median interval of {median:g} can only be a heartbeat in {unit}, and
  is read so. Set {flag.unit} to confirm it.
clock_fits_1024_hz: >-
  {source} says ms, and is believed, but the clock fits 1/1024 s. To read it so, set {flag.unit} to
  samples and {flag.rate} to 1024.
beat_positions_read_as_ms: >-
  whole-number beat positions are read as milliseconds, at {bpm:.0f} beats a minute. If they are
  samples, set {flag.rate}; if not, set {flag.unit} to ms.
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
  the intervals add up to {interval_seconds:,.0f} s, its clock to {clock_seconds:,.0f} s. Beats are
  missing at unknown places, or the unit is wrong. Check the export and {flag.unit}.
clock_behind_beats: >-
  the intervals add up to {interval_seconds:,.0f} s, its clock to {clock_seconds:,.0f} s. Beats are
  repeated at unknown places, or the unit is wrong. Check the export and {flag.unit}.
long_gaps: >-
  the intervals add up to {interval_seconds:,.0f} s, its clock to {clock_seconds:,.0f} s. The beats
  of the rest are missing, and count as gaps.
shorter_than_stated: >-
  the intervals add up to {interval_seconds:,.0f} s, its clock to {clock_seconds:,.0f} s. Beats are
  missing at unknown places.

# Sequences

bare_lines_joined: >-
  its {count:,} lines were joined into one sequence, though they do not look like one that is
  wrapped. Put a line such as >name above each sequence.
dots_read_as_matches: >-
  each dot was read as the letter of '{reference}' in its column. If the dots are gaps, write them
  as -.
protein_like_dna: >-
  looks like DNA or RNA, but was read as protein. If it is, leave out {flag.content}, or translate
  it first.
proteins_like_dna: >-
  looks like DNA or RNA, but was read as protein ({ids:3%r}). If it is, leave out {flag.content}, or
  translate it first.
stop_in_protein: >-
  has a stop (*) inside a protein, and the two sides were joined. Check the reading frame.
stop_in_proteins: >-
  has a stop (*) inside a protein ({ids:3%r}), and the two sides were joined. Check the reading
  frame.
words_in_protein: >-
  seems to hold words, which were read as amino acids. Delete them.

# Distance matrices

distance_column_guessed: >-
  has several columns after the ids. The one that starts with {cell} was taken for the distances; if
  that is wrong, delete it.
similarity_heading: >-
  may hold similarities: its heading has '{word}'. Give distances, such as 1 minus a similarity or
  100 minus a per cent identity.
similarity_diagonal: >-
  may hold similarities: its diagonal is larger than the rest. Give distances, such as 1 minus a
  similarity or 100 minus a per cent identity.
similarity_range: >-
  may hold similarities: its values lie between 70 and 100, as per cent identities do. Give
  distances, such as 1 minus a similarity or 100 minus a per cent identity.
similarity_clusters: >-
  may hold similarities: it has no diagonal, and its groups are those of values near {top}, not near
  0. Give distances, such as 1 minus a similarity or 100 minus a per cent identity.
