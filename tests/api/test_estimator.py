import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone, is_classifier
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, LeaveOneOut, cross_val_predict, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import heartstrings
from heartstrings import DistanceClassifier, InputError
from heartstrings.analyses.compare.settings import Compare
from heartstrings.analyses.method import METHOD_KEYS
from heartstrings.stats.classifiers import CLASSIFIERS


def test_its_parameters_are_the_settings_with_their_defaults():
    defaults = {key: getattr(Compare(), key) for key in (*METHOD_KEYS, "classifier")}
    assert DistanceClassifier().get_params() == defaults | {"threads": 1, "metric_params": None}
    changed = clone(DistanceClassifier(segment={"hours": 1})).set_params(metric="dtw")
    assert is_classifier(changed) and (changed.segment, changed.metric) == ({"hours": 1}, "dtw")


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("classifier", CLASSIFIERS)
def test_leaving_one_out_gives_the_calls_and_margins_of_the_workflow(records, classifier):
    labels, settings = list("aabbaabb"), {"classifier": classifier, "beats": "clean"}
    estimator = DistanceClassifier(**settings)
    calls = cross_val_predict(estimator, records, labels, cv=LeaveOneOut())
    result = heartstrings.compare(records, labels, baselines=False, permutations=0, **settings)
    assigned = result.means.set_index("record")["assigned"]
    assert calls.tolist() == [assigned[record.id] for record in records]
    margins = estimator.fit(records[2:], labels[2:]).decision_function(records[:2])
    table = heartstrings.predict(records[:2], records[2:], labels[2:], **settings)
    assert margins == pytest.approx(table["margin"] * np.where(table["assigned"] == "b", 1, -1))


@pytest.mark.parametrize("hold", [list, lambda items: np.array(items, object), pd.Series])
def test_containers_and_kinds_of_label(records, groups, hold):
    texts = ["".join(map(str, string)) for string in heartstrings.to_symbols(records)]
    for items, labels in ((records, pd.Series(groups)), (texts, [5, 3] * 4)):
        scores = cross_val_score(DistanceClassifier(), hold(items), labels, cv=2, scoring="roc_auc")
        assert scores.tolist() == [1, 1]


@pytest.mark.slow
def test_a_pipeline_in_a_parallel_search_survives_pickling(records, groups):
    cleaning = FunctionTransformer(heartstrings.select_beats, kw_args={"beats": "clean"})
    grid = {"distanceclassifier__coding": ["sign", "steps3"]}
    pipeline = make_pipeline(cleaning, DistanceClassifier())
    search = GridSearchCV(pipeline, grid, cv=2, n_jobs=2, error_score="raise")
    restored = pickle.loads(pickle.dumps(search.fit(records[:6], groups[:6])))
    assert restored.classes_.tolist() == ["control", "patient"]
    assert restored.predict(records[6:]).tolist() == groups[6:]


def test_three_groups_and_noise():
    rng, labels = np.random.default_rng(0), np.repeat([0, 1, 2], 20)
    strings = [rng.random(500) < (0.5, 0.15, 0.03)[label] for label in labels]
    fitted = DistanceClassifier(classifier="centred").fit(strings[::2], labels[::2])
    assert (fitted.decision_function(strings[1::2]).argmax(axis=1) == labels[1::2]).mean() > 0.9
    for items, y in ((rng.integers(0, 2, (60, 500)), labels), (strings, rng.permutation(labels))):
        assert cross_val_score(DistanceClassifier(), items, y).mean() < 0.5


def test_labels_by_id(records, groups):
    by_id = pd.Series(groups, [record.id for record in records]).iloc[::-1]
    fitted = DistanceClassifier().fit(records, by_id)
    assert fitted.predict(records).tolist() == groups and fitted.score(records, by_id) == 1
    # scikit-learn splits by position, so that these labels are of other records.
    with pytest.raises(InputError, match="looked up by id"):
        cross_val_score(DistanceClassifier(), records, by_id, cv=2, error_score="raise")


def test_neither_a_record_nor_its_subject_is_its_reference(records, groups):
    expected = DistanceClassifier().fit(records[1:], groups[1:]).decision_function(records[:1])
    assert DistanceClassifier().fit(records, groups).decision_function(records[:1]) == expected
    first, again = (replace(records[0], id=name, facts={"subject": "ann"}) for name in "ab")
    fitted = DistanceClassifier().fit([first, *records[1:]], groups)
    assert fitted.decision_function([again]) == expected


def test_misuse(records, groups):
    with pytest.raises(NotFittedError):
        DistanceClassifier().predict(records)
    for settings, labels, message in (
        ({"length": "shortest"}, groups, "from fold to fold"),
        ({"metric": "lz2"}, groups, "Did you mean 'lz'"),
        ({}, np.linspace(0, 1, 8), "words or whole numbers"),
        ({}, groups[1:], "7 values for 8 records"),
        ({}, None, "Give `y` as a list"),
    ):
        with pytest.raises(InputError, match=message):
            DistanceClassifier(**settings).fit(records, labels)
    with pytest.raises(InputError, match="are mixed"):
        DistanceClassifier().fit(records, groups).predict(["0101"])


def test_a_metrics_parameters_may_come_in_a_dict_but_only_once(records, groups):
    def margins(**given):
        estimator = DistanceClassifier(metric="dtw", length=200, **given)
        return estimator.fit(records[2:], groups[2:]).decision_function(records[:2]).tolist()

    assert margins(band=1) == margins(metric_params={"band": 1}) != margins()
    with pytest.raises(InputError, match="Give it once"):
        margins(band=1, metric_params={"band": 2})
