# The words for the columns of tables, beside those in measures/registry.py.
# Any other name is shown with spaces for its underscores.
variant: setting
assigned: put in
correct: right
low: 95 % CI, from
high: to
auc: area under the ROC curve
p_value: p
p_holm: Holm-adjusted p
baseline_wins: clearly beats the distance
distance_lead: the distance's lead
lead_low: its interval, from
lead_high: to
about_as_well: does about as well
share_correct: share of draws right
term: tested for
r_squared: variance explained (R²)
r_squared_chance: R² by chance
compared_by: compared by
within_subjects: mean distance within subjects
matched: nearest is the same subject
share_matched: as a share
chance: chance level
p_matched: its p
p_adjusted: adjusted p
collapsed: validation collapsed
feature: measure
effect: kind of effect size
difference_low: its 95 % CI, from
difference_high: to
ratio_of_means: ratio of geometric means
ratio_low: its 95 % CI, from
ratio_high: to
example_ms: example (ms)
axis1: principal coordinate 1
axis2: principal coordinate 2
hrv: HRV model
both: with the distance
r_low: its 95 % CI, from
r_high: to
mean_error: mean absolute error
f: F ratio
df: degrees of freedom
residual_df: residual degrees of freedom
clade: group
found: has its own branch
misplaced: on the wrong side
root: rooted by
policy: those are set to
robinson_foulds: branches in only one tree (Robinson-Foulds)
support_replicates: trees made for the support
chosen_in_folds: folds that chose it
final: chosen in the end
metric: distance
nyha: heart-failure class (NYHA)
sampling_hz: sampling rate (Hz)
gap_minutes: gaps (min)
ectopic_share: share not labelled normal
artefact_share: share of artefacts
fibrillation_share: share like fibrillation
residual_ectopy_share: share premature after cleaning
unit_from: unit known from
mean_heart_rate: mean heart rate (beats a minute)
sha256: checksum (SHA-256)
other: compared with
sd: standard deviation
sd_ms: standard deviation (ms)
pc1_least_loading: least loading on component 1
pc1_greatest_loading: greatest loading on component 1
r: correlation
r_within_clusters: correlation within the young and the old
r_over_clusters: correlation over clusters of like age
mean_error_years: mean error (years)
rms_error_years: root mean square error (years)
values: number of values
median_values: median number of values
step_ms: grid step (ms)
median_step_ms: median grid step (ms)
ratio: compression ratio
ratio_sd: its standard deviation
first_pass_ratio: ratio after one pass
n: block length
h_pct: entropy per letter (%)
sd_pct: its standard deviation
ceiling_pct: ceiling (%)
range_in_sd: range (standard deviations)
lumping_nats: by lumping (nats)
gliding_nats: by gliding (nats)
within_first: among patients
between: between the groups
within_second: within the second group
