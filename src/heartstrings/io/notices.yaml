# The sentence for each code that the readers pass to `warn` or `notice`. It is shown after
# "file: " or "file, line N: ". `_Formatter` in core/notices.py explains the braces.

# Folders and sheets

files_passed_over: >-
  ignored {names}.{has_pattern:? Set `pattern` to choose files.}
known_format_passed_over: >-
  ignored {names}. {example}: {advice}{has_pattern:? Set `pattern` to choose files.}
subjects_not_in_participants: >-
  has no row for {subjects}. Add one for each, to give its group.
loose_id_matches: >-
  {count:#id} matched only after ignoring leading zeros or a file extension: {matches:3%s as %s}.

# Encodings, and files that are compared whole

cp1252_assumed: >-
  is not UTF-8 and was read as Western European (cp1252). If accents look wrong, save it as UTF-8
  or set {flag.encoding}.
cp1252_assumed_for_text: >-
  is not UTF-8, and was read as Western European (cp1252), which may be wrong. Save it as UTF-8, or
  set {flag.encoding}.
stated_encoding_overruled: >-
  is {encoding}, and was read as such, not as {stated}.
byte_order_assumed: >-
  has no byte-order mark, and was read as {encoding}. If that is wrong, set {flag.encoding}.
fasta_read_as_text: >-
  looks like FASTA, and as text its titles and line ends count too. For DNA, remove {flag.content};
  for protein, set {flag.content:protein}.
compressed_bytes: >-
  is compressed, and is compared as it is. Compressed bytes look random, whatever they hold. Unpack
  it to compare what is inside.

# Events

events_without_time: >-
  ignored {count:#event} without a time. Fill in the times to use them.

# Signals

channel_chosen: >-
  the beats were detected in the channel '{channel}', which has the clearest ECG. To use another,
  set {flag.channel}.

# Distance matrices

distance_column_guessed: >-
  has several columns after the ids. The one that starts with {cell} was taken for the distances; if
  that is wrong, delete it.
totals_left_out: >-
  the entries under {labels:%r} were taken for a summary of the distances, and are ignored. If that
  is a record, rename it.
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
  may hold similarities: it has no diagonal, and its clusters are formed by values near {top}, not
  near 0. Give distances, such as 1 minus a similarity or 100 minus a per cent identity.
