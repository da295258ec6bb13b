# The sentences of the Methods, as Jinja templates. A sentence holds no number of its own, but for
# a citation's year and the 95 % of a CI: all come from the run, through report/methods/.
data:
  records: We analysed {{ records | of(noun) }}.
  subjects: >-
    We analysed {{ records | of(noun) }}{{ ", one from each subject" if subjects == records > 1
    else " from " ~ subjects | of("subject") }}.
  groups: >-
    The groups were {{ sizes | by_group("“{0}” (n = {1:,})") }}{% if paired %}, with {{ paired |
    of("subject") }} in {{ "both" if sizes | length == 2 else "more than one" }}{% endif %}.
  test_groups: >-
    A separate test set held {{ sizes.values() | sum | of(noun) }} ({{ sizes | by_group }}).
  stand_in: "The data are a stand-in: {{ note }}."
  grouped_by: The groups were defined by {{ column }}.
  group_rule: >-
    The group {{ group | quoted }} comprised {{ ids | of("listed " ~ noun) if ids else "the " ~ noun
    ~ "s" }}{% if dataset %} of the dataset {{ dataset | quoted }}{% endif %}{% if conditions %} with
    {{ conditions | joined }}{% endif %}{% if excluded %}, except {{ excluded | joined }}{% endif
    %}{% if take %}, from no. {{ take[0] }} to no. {{ take[1] }} in the dataset's order{% endif %}.
  duration: >-
    The median duration of a recording was {{ median | hours }}{% if span[0] < span[1] %} (range {{
    span | map("hours") | join(" to ") }}){% endif %}{% if rates %}, and beat times had a resolution of
    {{ rates | span }} Hz{% endif %}.
  excluded: >-
    We excluded {{ count | of("further " ~ noun) }}{% if by_group %} ({{ by_group | by_group }}){%
    endif %} {{ {"too_short": "for being too short", "no_group": "for which no group could be
    determined", "unusable": "that could not be obtained, read or used"}[reason] }}.
  artefact_limit: >-
    {% if count %}We excluded {{ count | of("further recording") }}{% if by_group %} ({{ by_group |
    by_group }}){% endif %} in which more than {{ limit_pct | exact }} % of the intervals were
    artefacts{% else %}No recording exceeded the limit for exclusion, {{ limit_pct | exact }} %
    artefacts{% endif %}.
  length: Only the first {{ length | exact }} {{ unit }} of each {{ noun }} were then used.
sources:
  simulated: >-
    We simulated {{ count | of(noun) }} {{ "by evolution along a known tree" if model == "genome" else
    "from a model of circadian, respiratory and fractal variation" }}.
  physionet: >-
    We obtained {{ count | of(noun) }} from PhysioNet (Goldberger et al. 2000), database {{ database
    }}, version {{ version }}{% if citation %}: {{ citation | replace(", PhysioNet", "") }}{% endif %}.
  ncbi: >-
    We obtained {{ count | of(noun) }} from NCBI (accessions {{ accessions | joined }}){% if citation
    %}: {{ citation }}{% endif %}.
  local: >-
    We read {{ count | of(noun) }} from {{ files | of("local file") }} (format: {{ formats | joined
    }}){% if citation %}: {{ citation }}{% endif %}.
beats:
  detected: >-
    In {{ count | of("recording") }}, beats were detected in one ECG channel ({{ channels | joined("or")
    }}; sampled at {{ rates | span }} Hz). The signal was resampled to {{ resampled }} Hz, and QRS
    complexes were identified as peaks of its energy between {{ band[0] }} and {{ band[1] }} Hz. Each
    normal beat was timed between samples by cross-correlation with an adaptive template, and beats of
    another morphology were labelled abnormal. Periods of noise or signal loss were treated as gaps.
  event_part: >-
    {% set first, last = start | map("quoted") | join(" or "), end | map("quoted") | join(" or ")
    %}The period {{ name | quoted }} {% if start and end %}ran from each event {{ first }} to the next
    {{ last }}{% if duration %}, for at most {{ duration | exact }} s{% endif %}{% elif duration
    %}comprised the {{ duration | exact }} s {{ "after" if start else "before" }} each event {{ first or
    last }}{% elif start %}ran from each event {{ first }} for its stated duration, or else to the next
    event{% else %}ran up to each event {{ last }} from the preceding event{% endif %}{% if margins |
    max %}, less the first {{ margins[0] | exact }} s and the last {{ margins[1] | exact }} s{% endif
    %}.
  occurrences: Each occurrence of a period was analysed as a recording.
  listed_parts: >-
    For {{ count | of("recording") }}, only the period between the start and end times given in the
    sample sheet was used.
  clean_for_hrv: >-
    For the measures of heart rate variability, all artefacts were removed, as follows.
  gaps_and_labels: >-
    Intervals longer than {{ gap | exact }} s were removed as gaps{% if labelled %}, and in the {{
    labelled | of("recording") }} with beat labels, so were intervals adjoining a beat that was not
    labelled normal{% else %}; the files contained no beat labels{% endif %}.
  artefacts: >-
    Missed, extra, misplaced and ectopic beats were identified as artefacts by comparing each interval
    with a running median over {{ window }} beats, with a tolerance of {{ tolerance_pct | span }} %
    that adapted to the local variability.
  removed: >-
    {% if max_pct %}A median of {{ median_pct | number(1) }} % of the intervals was removed from each
    recording (maximum {{ max_pct | number(1) }} %){% else %}No interval had to be removed{% endif %}.
  grid: Beat times were rounded to a common sampling rate of {{ rate | exact }} Hz.
segments:
  whole: >-
    {% if groups %}For {{ groups | map("quoted") | joined }}, the{% else %}The{% endif %} whole of each
    recording was used.
  by_rate: >-
    {% if groups %}For {{ groups | map("quoted") | joined }}, we{% else %}We{% endif %} used the {{ hours
    | exact }} h of each recording with the {{ "highest mean heart rate" if rule == "highest_rate" else
    "lowest mean heart rate, outside the period with the highest" }}.
  by_time: >-
    {% if groups %}For {{ groups | map("quoted") | joined }}, we{% else %}We{% endif %} used each
    recording from {{ clock or (offset | hours ~ " after its start" if offset else "its start") }}{{ ",
    for " ~ hours | hours if hours else " to its end" }}.
cleaning:
  all: All RR intervals were retained, including any artefacts.
  normal: Only normal-to-normal RR intervals were retained, without interpolation.
  clean: Artefacts were removed from the RR intervals, without interpolation.
hrv:
  measures: >-
    We computed {{ count | of("measure") }} of heart rate variability (HRV): {% for source, names in
    by_source.items() %}{{ "and " if loop.last and not loop.first }}{{ names | joined(most=none) }} ({{
    source }}){{ "; " if not loop.last }}{% endfor %}.
  spectra: >-
    Spectral power was estimated by Welch's method, in windows of up to {{ window | exact }} intervals
    and without resampling, in the bands {% for name, (low, high) in bands.items() %}{{ low | exact
    }}–{{ high | exact }} Hz ({{ name | upper }}){{ " and " if loop.revindex == 2 else ", " if not
    loop.last }}{% endfor %}.
  patterns: >-
    In each string, we determined the relative frequencies of {{ count | of("pattern") }} (short runs
    of symbols).
coding:
  sign: >-
    Each series was coded as a binary string by whether an interval was longer or shorter than the
    preceding one (Degli Esposti et al. 2007); an equal interval counted as {{ "shorter" if ties ==
    "fall" else "longer" }}.
  steps: >-
    Each series was coded as a string of {{ letters }} symbols, by the sign and size of the difference
    between successive intervals, with {{ "thresholds" if edges_ms[1:] else "a threshold" }} at {{
    edges_ms | map("exact") | joined }} ms.
  relative: >-
    Each series was coded as a string of {{ letters }} symbols, by the sign and size of the difference
    between successive intervals relative to their mean, with thresholds at {{ edges_pct | map("exact") |
    joined }} %.
  pnn: >-
    Each series was coded as a binary string by whether successive intervals differed by more than {{ ms
    }} ms.
  ordinal: >-
    Each series was coded as a string of the ordinal patterns of {{ order }} successive intervals; an
    equal interval counted as {{ "shorter" if ties == "fall" else "longer" }}.
  median: Each series was coded as a binary string by whether an interval exceeded the series' median.
  equal: Each series was coded as a string of {{ letters }} levels of equal width across its range.
  quantile: Each series was coded as a string of {{ letters }} levels, divided at its quantiles.
  digits: Each series was written as text, with one interval in whole milliseconds on each line.
other_letters:
  drop: Any letters other than A, C, G and T were removed.
  keep: Any letters other than A, C, G and T were retained.
  refuse: The sequences contained only A, C, G and T.
strand:
  both: Each sequence was concatenated with its reverse complement.
  given: Each sequence was read on the strand given.
content:
  protein: Each sequence was treated as a string of amino acids.
  text: Each text was treated as the string of its bytes in UTF-8.
  bytes: Each file was treated as the string of its bytes.
metric:
  lz: >-
    Strings were compared by the Lempel-Ziv distance of Otu and Sayood (2003): the number of phrases
    (Lempel and Ziv 1976) that each string adds when it is parsed after the other, summed and divided
    by the mean number of phrases in the two concatenations.
  lz-max: >-
    Strings were compared by the Lempel-Ziv distance of Otu and Sayood (2003) in its maximum form: the
    larger number of phrases (Lempel and Ziv 1976) that one string adds when it is parsed after the
    other, divided by the larger of the strings' own numbers of phrases.
  lz-corrected: >-
    Strings were compared by a length-corrected Lempel-Ziv distance. The number of phrases (Lempel and
    Ziv 1976) that each string adds when it is parsed after the other (Otu and Sayood 2003) was divided
    by the number expected if both came from the same source, and the two ratios were averaged.
  euclidean: Series were compared by their Euclidean distance.
  manhattan: Series were compared by their Manhattan distance.
  dtw: >-
    Series were compared by exact dynamic time warping, {{ "without a band" if band is none else
    "within a band of " ~ band | of("beat") }}.
  fastdtw: Series were compared by FastDTW (Salvador and Chan 2007), with a radius of {{ band }}.
  scaled: For the distance, each series was divided by its mean.
  references_only: Distances were computed only to a fixed set of references.
  reference_windows: >-
    Each window was assigned its mean distance to {% if segment %}up to {{ count | of("window") }} in the
    segment {{ segment | quoted }}{% else %}the first {{ count | of("usable window") }}{% endif %} of the
    subject's first recording, omitting any that overlapped it.
kind:
  selection: >-
    Each series was coded as a string in {{ codings | length | of("way") }} ({{ codings | joined }}).
  time_course: >-
    Recordings were divided into windows of {{ minutes | exact }} min, starting every {{ step | exact }}
    min and aligned {{ "by time of day" if time == "clock" else "by the time elapsed" }}. A window was
    treated as missing if usable intervals covered less than {{ usable_pct | exact }} % of it.
  stretches: >-
    Following Vlachothanasi and Manis (2017), each series was divided by its mean, and stretches of {{
    lengths | map("exact") | joined }} intervals were drawn from it at random, {{ repeats | of("time") }}
    for each length. Stretches were compared by these distances, where DTW is dynamic time warping: {{
    distances | joined }}.
  dynamics: >-
    Following Giuliani and Colosimo (1997), each series was embedded in {{ dimension }} dimensions at lag
    {{ lag }}. From the embedding we derived {{ components | of("principal component") }}, recurrence
    measures at a radius of {{ radius | exact }} times the root-mean-square distance between unrelated
    vectors, and the transitions between {{ states }} Markov states{% if piece %}, averaged over pieces
    of {{ piece | exact }} intervals{% endif %}.
  cardiac_age: >-
    Following Giuliani and Colosimo (1997), age was regressed on {{ components | of("principal component")
    if components else "the principal components" }} of the absolute{{ " (log-transformed)" if powers ==
    "log" }} and relative spectral powers{% if conditions %} in {{ conditions | map("quoted") | joined
    }}{% endif %}{% if not components %}, with their number chosen by cross-validation{% endif %}. For
    the cross-validated estimates, each subject was omitted from every step of its own prediction.
  chains: >-
    Following Kyselova et al., {% if percentage %}intervals were rounded to a grid with a step of {{
    percentage | exact }} % of the shortest, and {% endif %}the series of {{ series }} was compressed by
    the Lempel-Ziv-Welch algorithm, in {{ passes }} {{ "passes" if passes > 1 else "pass" }}.
  entropy: >-
    Following Karamanos et al. (2004), the most stationary stretch of {{ intervals | exact }} intervals in
    each recording was coded by level, with {{ codings.values() | map("exact") | joined }} symbols
    (codings {{ codings | joined }}), and the Shannon entropy of its blocks of up to {{ longest_block }}
    symbols was computed.
tests:
  permanova: >-
    The association of the distances{{ " of the first candidate" if of_first_candidate }} with {{ term }}
    was tested by permutational analysis of variance (PERMANOVA; Anderson 2001), and visualised by
    principal coordinates analysis (Gower 1966).
  dispersion: The homogeneity of the groups' dispersions was tested as described by Anderson (2006).
  variables: >-
    Each {{ families | map("replace", "patterns", "pattern frequency") | map("replace", "measures", "HRV
    measure") | join(" and each ") }} was tested by permutation{{ ", after averaging a subject's repeated
    values" if is_averaged }}. The p-values were adjusted for multiple comparisons{{ " within each of
    these two families" if families[1:] }} by the step-down max-T method (Westfall and Young 1993).
  pairs: Pairs of groups were then compared by t-tests, adjusted within each measure (Holm 1979).
  overall: >-
    For the overall test, the smallest of the p-values for the {{ families | map("replace", "distance",
    "distances") | joined }} was referred to its own distribution under the same permutations.
  permutations: >-
    Permutation tests used {{ count | of("permutation") }} of {{ "the group labels" if term == "group"
    else term }}{{ {"within": " within subjects", "between": " between subjects, keeping each subject's
    records together", "mixed": ", within subjects for those in several groups and between subjects for
    the others", "outcome": ", within subjects for those with several values and between subjects for the
    others", "": ""}[scheme] }}.
  covariates: >-
    The tests of {{ "differences between the groups" if term == "group" else "association with " ~ term
    }} were adjusted for {{ names | joined }}{% if unadjusted %} ({{ unadjusted | joined }} {{ "were" if
    unadjusted[1:] else "was" }} not){% endif %}.
  splines: >-
    We modelled {{ names | joined }} by {{ "natural cubic splines" if names[1:] else "a natural cubic
    spline" }}, with one degree of freedom for every {{ subjects_per_df }} subjects (at least one, and at
    most {{ max_df }}).
  incomplete: >-
    These tests omitted {{ count | of(noun) }} with no value for {{ names | joined("or") }}.
  changes: >-
    Within-subject changes ({% for before, after in steps %}{{ before | quoted }} to {{ after | quoted }}{{
    ", " if not loop.last }}{% endfor %}) were tested by paired t-tests in the subjects with both values{{
    ", after averaging a subject's repeated recordings" if is_averaged }}{% if permutations %}, and adjusted
    for multiple comparisons by the max-T method with {{ permutations | of("random sign reversal") }}{%
    endif %}.
  interaction: >-
    The group × visit interaction was tested by comparing the groups' changes from {{ first | quoted }},
    using the wild bootstrap ({{ count | of("resample") }}) and the max-T method.
  accuracy: >-
    Performance is given as balanced accuracy, the mean over the groups of the proportion correctly
    classified. Its 95 % CI is a score interval (Miettinen and Nurminen 1985), widened to match the
    variation under permuted labels{% if permutations %}, and its p-value is based on {{ permutations |
    of("permutation") }}{% endif %}.
  stretches: >-
    For each distance and length, the association of the mean distances with group was tested by
    PERMANOVA (Anderson 2001).{% if classifiers %} Subjects were classified by leave-one-out
    cross-validation ({{ classifiers | joined }} {{ "rules" if classifiers[1:] else "rule" }}).{% endif %}
  differences: >-
    Groups were compared by {{ designs | map("replace", "independent", "Welch's") | joined("or") }}
    t-tests{{ ", with skewed measures log-transformed" if has_logs }}, and p-values were adjusted for {{
    count | of("comparison") }} (Holm 1979).
effects:
  two: >-
    Effect sizes are Hedges' g (Hedges 1981), based on the pooled within-group SD, with 95 % confidence
    intervals (CIs).
  many: Effect sizes are partial η², with 95 % confidence intervals (CIs).
  outcome: Effect sizes are partial correlations, with 95 % confidence intervals (CIs).
reliability:
  one_way: >-
    The reliability of a single recording was estimated by the one-way intraclass correlation
    coefficient, ICC(1,1) (McGraw and Wong 1996).
  two_way: >-
    The reliability of a single recording was estimated in the subjects with all occasions by two-way
    intraclass correlation coefficients for absolute agreement, ICC(A,1), and for consistency, ICC(C,1)
    (McGraw and Wong 1996).
  identification: >-
    We compared the distances within and between subjects, and counted the {{ noun }}s whose nearest
    neighbour came from the same subject.
cosinor:
  single: >-
    A cosinor with a period of {{ period | exact }} h was fitted by least squares to the non-overlapping
    windows of {{ count | of("recording") }}, each of which spanned at least {{ least_pct | exact }} % of the
    period. For its 95 % confidence intervals, the residuals were modelled as a first-order autoregressive
    process with white noise.
  population: >-
    The fits were summarised by the population-mean cosinor (Bingham et al. 1982). A zero amplitude was
    tested by Hotelling's test, adjusted for multiple comparisons (Holm 1979).
  differences: >-
    Mesors, amplitudes and acrophases were compared between the groups by {{ "t-tests (paired where the
    groups shared most subjects)" if is_paired else "Welch's t-tests" }} with the delta method, and adjusted in
    the same way.
classifier:
  nearest_group: >-
    Each {{ noun }} was assigned to the group whose references (the training set) lay at the smallest mean
    distance.
  nearest_neighbour: >-
    Each {{ noun }} was assigned to the group of its nearest neighbour among the references (the training
    set).
  centred: >-
    Each {{ noun }} was assigned to the group whose references (the training set) lay at the smallest mean
    distance, after subtracting half the mean distance within that group.
  label_blind: >-
    Each {{ noun }} was described by its mean distances to the references (the training set) of every
    group, and assigned to the group with the most similar profile.
  joint: >-
    Each {{ noun }} was assigned to a group by logistic regression on its mean distances to the groups'
    references (the training set) and on standard measures of HRV.
evaluation:
  leave_one_out: Classification was evaluated by leave-one-subject-out cross-validation.
  k_fold: >-
    Classification was evaluated by stratified {{ folds }}-fold cross-validation, with each subject confined
    to one fold.
  fixed: A fixed set of {{ references | of("reference") }} was used to classify the other {{ tested }}.
  random: >-
    In each of {{ repeats | of("random draw") }}, {{ references | of("subject") }} from each group served as
    references, and the others were classified.
models:
  nested: >-
    Within each training set, an inner {{ folds }}-fold cross-validation selected one of {{ candidates |
    of("candidate") }}, which combined the codings and distances with these classifiers: {{ classifiers |
    joined }}{% if beats %}; and with these selections of beats: {{ beats | joined }}{% endif %}.
  comparators: >-
    On the same folds we evaluated logistic regression models of each baseline ({{ baselines | joined }})
    and of each potential confounder ({{ controls | joined(most=none) }}). String complexity is the number
    of phrases in a string (Lempel and Ziv 1976){% if hrv_model %}, and the HRV model combines {{ hrv_model |
    joined }}{% endif %}.
  added_value: >-
    The added value of the distance was estimated by comparing the HRV model with and without the mean
    distances to the groups{% if folds %}, in {{ folds }}-fold cross-validation{% endif %}.
  tested_once: The model selected on all these data was then applied once to the test set.
  outcome: >-
    We predicted {{ outcome }} by ridge regression on up to {{ coordinates }} principal coordinates, in {{
    folds }}-fold cross-validation by subject, with the coordinates and the penalty derived from the
    training folds alone. Predictions were compared with the training median{% if hrv_model %} and with an
    HRV model ({{ hrv_model | joined }}), with and without the coordinates{% endif %}.
tree:
  built: >-
    A tree was built by neighbour joining (Saitou and Nei 1987), and rooted {{ "with the outgroup " ~
    outgroup | joined if outgroup else "at its midpoint" }}{% if zeroed %}; {{ zeroed | of("negative branch
    length") }} {{ "were" if zeroed > 1 else "was" }} set to zero{% endif %}.
  support: >-
    Branch support was estimated from {{ replicates | of("jackknife replicate") }}, with each string divided
    into {{ blocks }} blocks.
  reference: >-
    The tree was compared with {{ "that of the simulation" if is_simulated else "a reference tree" }} by
    the Robinson-Foulds distance.
other:
  setting: The {{ topic }} was {{ name | quoted }}.
  log_scale: >-
    Skewed measures ({{ names | joined(most=none) }}) were log-transformed{% if shifted %}, after adding
    {{ shifted.values() | first }} to {{ shifted | joined }}{% endif %}.
  no_permutations: No permutation tests were performed.
  level: The significance level was {{ level }}.
  variants: As a sensitivity analysis, we repeated the analysis with {{ variants | join("; with ") }}.
  software: >-
    Analyses were performed with heartstrings {{ versions.heartstrings }} (Python {{ versions.Python }}, NumPy
    {{ versions.NumPy }}, SciPy {{ versions.SciPy }}, Snakemake {{ versions.Snakemake }}), with random seed {{
    seed }}.
