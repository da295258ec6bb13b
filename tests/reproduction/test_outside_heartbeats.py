"""The heartbeat figures of docs/validation, against the scripts that give them."""

import re
import runpy
import sys

import pandas as pd
import pytest
import yaml

from public_data import AGEING, HEART_FAILURE, MMASH
from real_data import ROOT, needs_data, needs_public
from studies import heartstrings, rows_of

pytestmark = pytest.mark.slow


def page(name):
    return " ".join((ROOT / "docs" / "validation" / name).read_text(encoding="utf-8").split())


@needs_data
@needs_public(AGEING)
def test_the_codings_against_hrv_are_as_the_page_the_readme_and_the_report_say():
    command = [sys.executable, ROOT / "benchmarks" / "differences.py"]
    printed = heartstrings("accuracy", "outcome", command=command).stdout
    methods = r"(?:sign`, `nearest_group|relative5`, `centred)` \|.*\| (.*) \|"
    cells = re.findall(methods, printed)[:4]
    assert [cell for cell in cells if cell not in page("cohorts.md")] == []
    leads = [[round(100 * n) for n in numbers(cell)] for cell in cells]
    sign_age, new_age, sign_sex, new_sex = leads
    assert max(sign_age + sign_sex + new_sex) < 0 and new_age[1] < 0 < new_age[2]
    *_, lead, low, high = numbers(re.search(r"HRV model +1058.*", printed)[0])
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert low > 0 and f"{lead:.1f} years (" in readme and f"to {high:.1f})" in readme
    for _, low, high in (sign_age, sign_sex, new_sex):
        assert f"points ({-high} to {-low})" in readme


def numbers(text):
    return list(map(float, re.findall(r"-?\d+\.\d+", text.replace("−", "-"))))


@needs_public(MMASH)
def test_the_page_has_the_figures_of_wake_and_sleep():
    command = [sys.executable, ROOT / "benchmarks" / "wake_and_sleep.py"]
    printed = heartstrings(command=command).stdout
    sleep, wake, midnight, _ = re.findall(r"\| (\d+) \((\d+ to \d+)\)", printed)
    for figure in "{} % (95 % CI {})".format(*sleep), "{} % ({})".format(*midnight):
        assert figure in page("beats.md")
    assert f" {wake[0]} % of `wake`" in page("beats.md")


@needs_public(MMASH)
def test_the_minutes_in_bed_give_the_reported_time_of_getting_up():
    """The script relies on that, since it cannot on the day numbers."""
    nights = pd.concat(map(pd.read_csv, MMASH.folder.glob("*/sleep.csv")))
    down, up = (pd.to_timedelta(nights[f"{way} Bed Time"] + ":00") for way in ("In", "Out"))
    minutes = (up - down).dt.total_seconds() % 86400 / 60
    assert len(nights) == 22 and minutes.tolist() == nights["Total Minutes in Bed"].tolist()


@needs_public(HEART_FAILURE, AGEING)
def test_the_page_has_the_accuracies_in_heart_failure(tmp_path):
    """By `classify`, which takes the study's steps without its report, in a quarter of the time."""
    script = runpy.run_path(str(ROOT / "benchmarks" / "cohorts.py"))
    study = script["write_study"](tmp_path)
    config = yaml.safe_load((study / "config.yaml").read_text())
    settings = config["datasets"]["both"] | config["experiments"]["patients"]
    flags = [
        f"--{key.replace('_', '-')}={value}"
        for key, value in settings.items()
        if key not in ("sheet", "title", "tree", "outputs")
    ]
    done = heartstrings("classify", study / "samples.csv", "--table=statistics", *flags)
    rows = {row["method"]: row for row in rows_of(done.stdout)}
    cells = [
        "{:.2f} ({:.2f} to {:.2f})".format(
            *(float(rows[method][column]) for column in ("balanced_accuracy", "low", "high"))
        )
        for method in ("nearest_group", "HRV model", "artefact share alone")
    ]
    assert [cell for cell in cells if cell not in page("cohorts.md")] == []
