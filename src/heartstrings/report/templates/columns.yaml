# The headings of tables' columns, beside those in measures/registry.py.
# Any other name is shown with spaces for its underscores.

# Estimates and tests
variant: setting
feature: measure
other: compared with
low: 95 % CI, from
high: to
difference_low: 95 % CI, from
difference_high: to
ratio_of_means: ratio of geometric means
ratio_low: 95 % CI, from
ratio_high: to
r: correlation
r_low: 95 % CI, from
r_high: to
sd: SD
sd_ms: SD (ms)
sd_pct: SD (%)
mean_pct: mean (%)
effect: type of effect size
p_value: p
p_adjusted: adjusted p
p_holm: Holm-adjusted p
r_squared: variance explained (R²)
r_squared_chance: R² expected by chance
f: F
df: degrees of freedom
residual_df: residual degrees of freedom
spread: mean distance to the centroid
axis1: principal coordinate 1
axis2: principal coordinate 2
axis1_share: proportion explained by coordinate 1
axis2_share: proportion explained by coordinate 2
example_ms: example (ms)

# Classification and prediction
assigned: assigned to
correct: correctly classified
share_correct: proportion of draws correct
auc: area under the ROC curve
baseline_wins: more accurate than the distance
distance_lead: difference, distance minus method
lead_low: 95 % CI, from
lead_high: to
about_as_well: about as accurate as the distance
collapsed: far below chance level
hrv: HRV model
both: HRV model with the distance
mean_error: mean absolute error
chosen_in_folds: folds in which selected
final: final model
metric: distance
to_own_group: mean distance to own group
to_other_group: mean distance to the other group

# Trees
clade: group
found: forms a clade
root: rooting
policy: negative branches set to
robinson_foulds: Robinson-Foulds distance
most_possible: maximum possible
support_replicates: jackknife replicates

# Recordings
nyha: heart failure class (NYHA)
sampling_hz: sampling rate (Hz)
ecg_hz: ECG sampling rate (Hz)
rr_ms: RR interval (ms)
gap_minutes: gaps (min)
ectopic_share: proportion not labelled normal
artefact_share: proportion of artefacts
fibrillation_share: proportion resembling fibrillation
residual_ectopy_share: proportion premature after cleaning
usable_share: proportion usable
unit_from: unit inferred from
mean_heart_rate: mean heart rate (bpm)
sha256: checksum (SHA-256)

# Time courses
time_h: time (h)
start_min: start (min)
mesor_low: 95 % CI, from
mesor_high: to
amplitude_low: 95 % CI, from
amplitude_high: to
acrophase_h: acrophase (h)
acrophase_low: 95 % CI, from
acrophase_high: to

# The papers' measures
pc1_least_loading: smallest loading on component 1
pc1_greatest_loading: largest loading on component 1
r_within_clusters: correlation within the young and the old
r_over_clusters: correlation over age clusters
cross_validated: cross-validated
mean_error_years: mean absolute error (years)
rms_error_years: root-mean-square error (years)
values: number of distinct values
median_values: median number of distinct values
step_ms: grid step (ms)
median_step_ms: median grid step (ms)
ratio: compression ratio
ratio_sd: SD of the ratio
first_pass_ratio: ratio after one pass
n: block length
h_pct: entropy per symbol (%)
entropy_nats: entropy (nats)
conditional_nats: conditional entropy (nats)
ceiling_pct: upper bound (%)
range_in_sd: range (SDs)
lumping_nats: by lumping (nats)
gliding_nats: by gliding (nats)
within_first: among patients
between: between the groups
within_second: within the second group
