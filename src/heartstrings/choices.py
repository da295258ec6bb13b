"""The names of the methods. The first of each is the default. Importing this costs nothing."""

STRING_METRICS = ("lz", "lz-max")
METRICS = (*STRING_METRICS, "euclidean", "manhattan", "dtw")
CODINGS = (
    "sign", "steps3", "steps5", "pnn20", "pnn50", "ordinal3", "ordinal4",
    "median", "equal10", "quantile10",
)  # fmt: skip
CODING_PATTERN = (
    r"^(sign|median|steps[35]|pnn[1-9][0-9]{0,2}|ordinal[2-5]"
    r"|(equal|quantile)([2-9]|[1-9][0-9]|1[0-9][0-9]|2[0-4][0-9]|25[0-6]))$"
)
TIES = ("fall", "rise")
SEGMENTS = ("full", "wake", "sleep")
BEATS = ("all", "normal")
UNITS = ("ms", "s", "samples")
VALUES = ("intervals", "times")
SCALES = ("mean", "none")
STRANDS = ("given", "both")
OTHER_LETTERS = ("drop", "keep", "refuse")
CLASSIFIERS = ("nearest_group", "nearest_neighbour", "centred", "label_blind", "joint")
SCHEMES = ("leave_one_out", "fixed", "random", "k_fold")
NEGATIVE_BRANCHES = ("zero", "keep")
