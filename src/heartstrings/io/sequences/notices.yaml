# The sentences for the warnings about sequences; see ../notices.yaml.

bare_lines_joined: >-
  its {count:,} lines were joined into one sequence, though they do not look like one wrapped
  sequence. Put a line such as >name above each sequence.
dots_read_as_matches: >-
  each dot was read as the letter of '{reference}' in its column. If the dots are gaps, write them
  as -.
ambiguous_bases_dropped: >-
  much of some sequences is N or other ambiguity codes, which are dropped: {shares_pct:%s (%.0f
  %%)}. The missing bases bias their distances. Exclude them, or use more complete sequences.
opposite_strands: >-
  some sequences seem to be reverse complements of the others, and so look unrelated to them:
  {records}. Set {flag.strand:both}.
protein_like_dna: >-
  looks like DNA or RNA, but was read as protein. If it is DNA or RNA, remove {flag.content}, or
  translate it first.
proteins_like_dna: >-
  looks like DNA or RNA, but was read as protein ({ids:3%r}). If it is DNA or RNA, remove
  {flag.content}, or translate it first.
stop_in_protein: >-
  has a stop (*) inside a protein, and the two sides were joined. Check the reading frame.
stop_in_proteins: >-
  has a stop (*) inside a protein ({ids:3%r}), and the two sides were joined. Check the reading
  frame.
words_in_protein: >-
  seems to hold words, which were read as amino acids. Delete them.
