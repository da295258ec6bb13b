# The sentence of each warning about records, cohorts and results. core/notices.py explains the
# placeholders, and io/notices.yaml has the warnings about reading files.

# Sample sheets and datasets
start_column_unread: >-
  the column `start` holds no times such as 22:30.{has_end:? To use a part of each recording, name
  the columns `segment_start` and `segment_end`.}
part_ends_late: >-
  The segment {part} of '{record}' extends beyond its recording, which {duration}. The recorded part
  is used.
part_starts_twice: >-
  The segment {part} of '{record}' starts at a time of day that occurs twice in its recording. The
  first is used; for a later one, give the time from the first beat.
parts_not_marked: >-
  has no events for {parts:'%s'}, so its subject lacks that part. If it should have, check `parts`
  against its labels: {labels}.
part_never_ends: >-
  the part '{part}' that starts at {seconds:.0f} s has no end, and is excluded.
part_without_beats: >-
  the part '{part}' of '{record}', from {start:.0f} to {end:.0f} s, holds no beats and is excluded.
several_sequences: >-
  {count} files hold several sequences ({files}), and each sequence is compared on its own. If each
  file is one {are_proteins:?organism's proteins, or one }genome in several pieces, set {flag.contigs}
  to join.
records_not_in_sheet: >-
  has no row for {records}, so they are excluded.
beats_lost: >-
  '{record}' has {gaps:?{gaps:#gap} in its series of beats}{has_both:?, and
  }{dropped_rows:?{dropped_rows:#row} that could not be used}.
little_usable: >-
  only {share_pct:.0f} % of the ECG of '{record}' is usable. The rest is noise or lead-off, and
  counts as gaps. Try another {flag.channel}, or exclude the record.
download: "{dataset}: {text}"
skipped_records: >-
  skipped {count:#record} that cannot be used{by_group:?: {by_group:30 %s in %s}}.{table:? {table}
  lists them.}
skipped_record: "skipped: {reason}"
more_skipped_records: "skipped: ... and {count} more."

# Settings
unused_setting: "{name!f} has no effect {reason}. Remove it."
unused_reading_option: "{name!f} has no effect on files of this format ({formats})."
study_method_unused: >-
  is a study, but beside other paths only its records are used, and not its settings. Give it alone
  to use the settings.
study_without_method: >-
  has no experiment that can be used here, so only its records are used, and not its settings.
root_unused: >-
  --root has no effect with --outgroup, which roots the tree. Remove it.
beats_always_normal: >-
  gaps, and beats that are not labelled normal, are excluded even with {flag.beats:all}.

# Members
filter_undecided: >-
  the group '{group}' excludes {count:#record} whose values cannot be compared with its filter:
  {records:20 %s (%s)}. Correct those values, or list the records under `exclude`.
records_without_group: >-
  {records:20} have no '{column}', and are excluded.
artefact_limit: >-
  `max_artefacts` excludes the records with more than {limit_pct:g} % artefacts: {by_group:%s of %s
  in %s}. They are {shares_pct:30 %s (%.1f %%)}.
no_groups: >-
  there are no groups to compare. To compare groups, fill in the sheet's `group` column, or name
  another column as {key.group_by}.

# Quality
human_bands: >-
  the VLF, LF and HF bands are those of human adults, but the heart rate is too high for an adult in
  {rates_bpm:4 %s (%.0f bpm)}. Give the species' bands as {flag.frequency_bands}.
bands_too_high: >-
  the HF band starts at {hz:g} Hz, above half the heart rate of {rates_bpm:4 %s (%.0f bpm)}, and so
  holds no power there. Lower {flag.frequency_bands}.
many_artefacts: >-
  over {limit_pct:g} % of the intervals are artefacts in {is_several:?{count} of {total} records:
  }{shares_pct:%s (%.1f %%)}.{can_clean:? Set {flag.beats:clean} to remove those
  intervals.}{can_exclude:? To exclude such records, set {key.max_artefacts}.}
fibrillation: >-
  much of the rhythm is as irregular as atrial fibrillation in {is_several:?{count} of {total}
  records: }{shares_pct:%s (%.0f %%)}. Noise and marked respiratory sinus arrhythmia can look the
  same, so inspect the ECG: in fibrillation, HRV measures are not valid, even after cleaning.
residual_ectopy: >-
  over {limit_pct:g} % of the beats that remain after cleaning look premature in
  {is_several:?{count} of {total} records: }{shares_pct:%s (%.1f %%)}, so RMSSD may be greatly
  overestimated. Inspect the ECG: if the beats are ectopic, use a file in which they are labelled,
  or exclude the record.
artefacts_inflate_rmssd: >-
  artefacts inflate RMSSD in {rmssd_ms:%s (%.0f ms; %.0f ms without them)}. Set {flag.beats:clean}
  to remove them.

# Confounds
detected_beside_marked: >-
  the beats of {count} of {total} records were detected in ECGs, and the others' come from
  annotations or devices. Detected beats are timed more finely, which affects the distance. If all
  records have an ECG, set {flag.detect:true}; otherwise set {flag.grid:{lowest:g}} to round all
  beat times to one sampling rate.
group_rates_differ: >-
  the groups differ in sampling rate ({medians:%s %.7g} Hz), which affects the distance. Set
  {flag.grid:{lowest:g}} to round all beat times to one rate.
record_rates_differ: >-
  the recordings differ in sampling rate ({lowest:g} to {highest:g} Hz), which affects the distance.
  Set {flag.grid:{lowest:g}} to round all beat times to one rate.
rate_associated_with_outcome: >-
  the sampling rate is associated with {outcome} (r = {r:.2f}), and affects the distance. Set
  {flag.grid:{lowest:g}} to round all beat times to one rate.
group_lengths_differ: >-
  the groups differ in their number of {unit} (medians: {medians:%s %.7g}), which affects the
  distance. Set {is_correctable:?{flag.metric:lz-corrected}, or }{flag.length:shortest} to truncate
  all records to the same number.
record_lengths_differ: >-
  the records differ in their number of {unit} ({shortest} to {longest}), which affects their
  distances. Set {is_correctable:?{flag.metric:lz-corrected}, or }{flag.length:shortest} to truncate
  all records to the same number.
length_associated_with_outcome: >-
  the number of {unit} ({shortest} to {longest}) is associated with {outcome} (r = {r:.2f}), and
  affects the distance. Set {is_correctable:?{flag.metric:lz-corrected}, or }{flag.length:shortest}
  to truncate all records to the same number.
control_as_accurate: >-
  {variant:?with {variant}, }the classification (balanced accuracy {accuracy_pct:.0f} %) may be
  confounded, since a control variable alone is about as accurate or more so: {controls_pct:%s (%.0f
  %%)}. Match the groups on it{can_adjust:?, or adjust the tests for it with {key.covariates}. If it
  is a column that defines the groups, list it under {key.defined_by}}.
all_in_one_group: >-
  {variant:?with {variant}, }every record was assigned to '{group}', so the accuracy is at chance
  level whether or not the groups differ.{can_centre:? This classifier favours the most homogeneous
  group, which {flag.classifier:centred} corrects.}

# Metrics
strings_too_short: >-
  lz-corrected is unreliable on strings of fewer than {symbols} symbols ({records}). Use longer
  records, or exclude these.
strings_too_repetitive: >-
  lz-corrected is unreliable on strings of fewer than {phrases} phrases, which are nearly constant
  or periodic ({records}). Check their data and coding, or exclude them.
strings_too_varied: >-
  lz-corrected may still depend on length for strings with the entropy of more than {letters}
  equally frequent letters ({records}). Set {flag.length:shortest}, or for heartbeats use a coding
  with fewer letters.
length_ratio_too_large: >-
  lz-corrected still depends on length where one string is over {ratio} times as long as another
  ({longest} and {shortest} symbols). Set {flag.length} to truncate the longer ones.

# Statistics, trees and figures
explained_variance_estimated: >-
  with so many records, the variance explained by each principal coordinate is an estimate, usually
  within 2 % of the exact value. The coordinates and the tests are not affected.
association_lacks_values: >-
  the test of association excludes {count} of {total} records{by_group:? ({by_group:%s of %s})} that
  have no value for {terms}: {records}. Fill in the values to include them.
term_untestable: >-
  {terms} cannot be tested: it does not vary after adjusting for the other terms, or there are too
  few records for so many terms. Drop a covariate.
visits_missing: >-
  {count} of {total} subjects lack a visit or a condition that others have ({subjects}). Each is
  included in the changes for which both values are available.
groups_partly_tested: >-
  the permutation tests cannot compare all the groups: one is fully confounded with a covariate, or
  has no subject in common with groups that are paired. Compare it with one other group at a time,
  by naming the two under {key.groups}.
negative_branches_kept: >-
  negative branch lengths were kept ({count} in all).
negative_branches_zeroed: >-
  negative branch lengths were set to zero ({count} in all); see {flag.negative_branches}.
outgroup_is_no_clade: >-
  the outgroup does not form a clade, so the tree is rooted on the branch that fits it best.
characters_without_font: >-
  no installed font can draw {characters:%s (U+%04X)}, so figures show a box there. Tables are not
  affected. Change that title or label; or install a font that has it, such as one of the Noto
  family, and draw the figures again (in a study, delete the folder work/render).

# Time courses
no_usable_window: >-
  no window of {records} has enough usable beats. Shorten {flag.window_minutes}, lower
  {flag.min_usable}, or exclude such records.
no_reference_window: >-
  there are no distances for {subjects}: the first recording has no usable window in the segment
  '{segment}'.
windows_too_short: >-
  {count:,} of {total:,} windows give strings of fewer than {symbols} symbols, on which the distance
  is unreliable. Lengthen {flag.window_minutes}, or raise {flag.min_usable}.
clocks_missing: >-
  there is no local start time for {records}, so all times and acrophases are measured from the
  start of each recording. Add a `start` column (HH:MM) to the sample sheet to use the time of day.
no_cosinor: >-
  no cosinor was fitted for {records}. A fit needs 12 usable windows that span three quarters of the
  period, with no gap as long as a third of it.

# Prediction
among_references: >-
  '{record}' is among the references; it is not compared with itself, nor with other records of its
  subject.
unknown_subjects: >-
  the references have no subject {subjects:'%s'}. Those records are treated as new subjects.
group_without_references: >-
  the only reference of '{group}' is the subject of '{record}', so the record cannot be assigned to
  that group. Add references to it.
group_segments_differ: >-
  the groups use different segments ({segments}). The segment {used} of each new recording is used;
  {flag.segment} chooses another.
new_length_differs: >-
  '{record}' has {length} {unit} and the references about {median:.0f}, which affects the distance.
  Set {flag.length:shortest} to truncate all records to the same number.
new_rate_differs: >-
  '{record}' and the references differ in sampling rate ({rate:g} Hz against {rates:%g} Hz), which
  affects the distance. Set {flag.grid:{grid:g}} to round all beat times to one rate.
new_over_artefact_limit: >-
  '{record}': {share_pct:.1f} % of its intervals are artefacts. The study excludes recordings with
  over {limit_pct:g} %, so its accuracy does not apply to this one.
new_many_artefacts: >-
  '{record}': {share_pct:.0f} % of its intervals are artefacts, which is more than in nearly all
  references (median {median_pct:.1f} %). They may determine the assigned group, so inspect the
  recording.
new_fibrillation: >-
  '{record}': {share_pct:.0f} % of its rhythm is as irregular as atrial fibrillation, which is more
  than in nearly all references (median {median_pct:.1f} %). Noise can look the same, so inspect the
  ECG.
new_residual_ectopy: >-
  '{record}': {share_pct:.1f} % of the beats that remain after cleaning look premature, which is
  more than in nearly all references (median {median_pct:.1f} %). They may determine the assigned
  group, so inspect the ECG.
references_not_separable: >-
  the references are not classified significantly better than chance (balanced accuracy
  {accuracy_pct:.0f} %; chance level {chance_pct:.0f} %), so the assigned group is unreliable.
references_weakly_separable: >-
  the evidence that the reference groups can be distinguished is weak (balanced accuracy
  {accuracy_pct:.0f} %; chance level {chance_pct:.0f} %).
outcome_not_predictable: >-
  among the references, the distances do not predict {outcome} significantly better than its median
  does, so the prediction is unreliable.
study_results_stale: >-
  the results of the experiment '{name}' in {config} are missing, damaged or out of date. The
  references are therefore cross-validated now, which takes longer, and the accuracy may differ from
  the report's. {command} brings the study up to date.
study_method_changed: >-
  the experiment '{name}' in {config} {changes:has %s %s, not %s}{is_both:?, and
  }{is_unclassified:?has no classification}. The references are therefore cross-validated now, which
  takes longer, and the accuracy may differ from the report's.
study_length_changed: >-
  the experiment '{name}' in {config} truncates all records to the shortest, and '{record}' is
  shorter still ({length}). The references are therefore cross-validated now, which takes longer,
  and the accuracy may differ from the report's.

# Python
string_is_a_path: >-
  '{text}' is compared as these letters, and not as the file of that name. heartstrings.load reads files.
integers_look_like_intervals: >-
  numbers that look like RR intervals are taken as letters, without a coding. Make a record of RR
  intervals with heartstrings.from_intervals.
