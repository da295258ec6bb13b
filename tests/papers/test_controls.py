"""Every rule on data in which there is nothing to find, and on data in which there is."""

import pytest

from heartstrings.papers.verdicts import ReasonCode
from heartstrings.study.config import PAPERS
from made_up_papers import distinct, noise, verdicts

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize(
    ("heart", "is_shuffled"),
    [(noise(0), False), (noise(0.9), False), (distinct, True)],
    ids=["white noise", "AR(1) noise", "shuffled labels"],
)
def test_nothing_is_reproduced_from_nothing(paper, heart, is_shuffled):
    rows = verdicts(paper, heart, 1, is_shuffled)
    assert rows[rows["verdict"].isin(["reproduced", "not run"])]["claim"].tolist() == []
    assert not rows["reason_code"].isin([ReasonCode.UNCHECKED, ReasonCode.TOO_FEW_SUBJECTS]).any()
    assert rows["control"].notna().all()


@pytest.mark.parametrize(
    ("paper", "keys"),
    [
        (
            "degli_esposti",
            [
                *(f"table{n}_accuracy" for n in "12356"),
                *(f"figure{n}_tree" for n in "346"),
                "random_references",
            ],
        ),
        ("vlachothanasi", ["label_hidden"]),
        ("giuliani", ["sd_ratio"]),
        ("karamanos", ["gap_two_letters"]),
    ],
)
def test_the_same_subjects_under_their_own_labels_do_reproduce(paper, keys):
    rows = verdicts(paper, distinct, 1).set_index("key")
    assert set(rows["verdict"][keys]) == {"reproduced"}
