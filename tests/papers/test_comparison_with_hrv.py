import yaml

from heartstrings.study.load import Request, load_study
from real_data import ROOT


def test_the_codings_are_compared_by_the_method_of_a_new_study():
    starter = yaml.safe_load((ROOT / "config" / "starter.yaml").read_bytes())["experiments"][
        "study"
    ]
    experiments = load_study(Request()).experiments
    for name in ("codings_age", "codings_heart_failure"):
        variants = list(experiments[name].variants().values())
        assert [variant.coding for variant in variants] == ["sign", starter["coding"]]
        for key in ("segment", "beats", "metric", "classifier", "permutations"):
            assert {getattr(variant, key) for variant in variants} == {starter[key]}
