"""Every rule on data in which there is nothing to find, and on data in which there is."""

import pytest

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
    assert not rows["reason"].str.contains("could not be checked|too small").any()
    assert rows["control"].notna().all()


@pytest.mark.parametrize(
    ("paper", "words"),
    [
        (
            "degli_esposti",
            "Table 1|Table 2|Table 3|Figure 3|Figure 4|Figure 6|Random|young and old",
        ),
        ("vlachothanasi", "label is hidden"),
        ("giuliani", "half the standard deviation"),
        ("karamanos", "Figure 5:"),
    ],
)
def test_the_same_subjects_under_their_own_labels_do_reproduce(paper, words):
    rows = verdicts(paper, distinct, 1)
    assert set(rows[rows["claim"].str.contains(words)]["verdict"]) == {"reproduced"}
