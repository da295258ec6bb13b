"""The registered methods, as types for settings. Register a method in its own package, not here.

Fingerprints do not follow this module's imports: to know a method's name is not to run it.
"""

from typing import Annotated

from heartstrings.classify.classifiers import CLASSIFIERS
from heartstrings.distances.metrics import METRICS
from heartstrings.settings import one_of

STRING_METRICS = [name for name, metric in METRICS.items() if metric.on_strings]
HRV_CLASSIFIERS = [name for name, classifier in CLASSIFIERS.items() if classifier.uses_hrv]
REFERENCE_CLASSIFIERS = [name for name, one in CLASSIFIERS.items() if not one.compares_references]

MetricName = Annotated[str, one_of(METRICS)]
StringMetricName = Annotated[str, one_of(STRING_METRICS)]
SeriesMetricName = Annotated[str, one_of(name for name in METRICS if name not in STRING_METRICS)]
ClassifierName = Annotated[str, one_of(CLASSIFIERS)]
MatrixClassifierName = Annotated[str, one_of(c for c in CLASSIFIERS if c not in HRV_CLASSIFIERS)]
