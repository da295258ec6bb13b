"""The guides, followed to the letter on their public data, and the numbers that they quote."""

import pandas as pd
import pytest

from public_data import MITDB_SIGNALS, TILT
from real_data import ROOT, needs_data, needs_mirror, needs_public
from studies import follow_page

pytestmark = pytest.mark.slow


class Guide:
    def __init__(self, name, folder, **options):
        page = ROOT / "docs" / "guides" / f"{name}.md"
        follow_page(page, folder, **options)
        self._text, self._folder = " ".join(page.read_text().replace("−", "-").split()), folder

    def table(self, path):
        table = pd.read_csv(self._folder / path, sep="\t")
        return table.set_index("feature") if "feature" in table else table

    def quotes(self, *facts):
        assert [fact for fact in facts if fact not in self._text] == []


@needs_data
def test_two_groups(tmp_path):
    guide = Guide("two_groups", tmp_path)
    rmssd = guide.table("ageing/results/age/feature_tests.tsv").loc["rmssd_ms"]
    distance = guide.table("ageing/results/age/statistics.tsv").iloc[0]
    guide.quotes(
        f"p = {guide.table('ageing/results/age/overall_test.tsv').p_value[0]}",
        f"{rmssd.effect_size:.2f} (95 % CI {rmssd.low:.2f} to {rmssd.high:.2f})",
        f"{distance.correct:g} of {distance.tested}",
        f"({100 * distance.low:.0f} to {100 * distance.high:.0f})",
    )


@needs_public(MITDB_SIGNALS)
def test_ecg(tmp_path):
    guide = Guide("ecg", tmp_path, mirror=MITDB_SIGNALS.folder.parents[2])
    records = guide.table("holter/results/overview/records.tsv").set_index("record")
    guide.quotes(
        f"{100 * records.artefact_share[106]:.0f} % of the intervals",
        f"p = {guide.table('holter/results/age/overall_test.tsv').p_value[0]:.2f}",
    )
    assert records.usable_share.min() >= 0.98 and (tmp_path / "corrected" / "106.qrs").exists()


@needs_data
@needs_public(TILT)
def test_before_and_after(tmp_path):
    (tmp_path / "prcp").symlink_to(TILT.folder)
    guide = Guide("before_and_after", tmp_path)
    rate = guide.table("tilt/results/posture/changes.tsv").loc["heart_rate_bpm"]
    icc = guide.table("retest/results/retest/reliability.tsv").loc["heart_rate_bpm"]
    distance, hrv = guide.table("retest/results/retest/reliability_distances.tsv").itertuples()
    guide.quotes(
        f"{rate.change:.1f} bpm (95 % CI {rate.low:.1f} to {rate.high:.1f})",
        f"{icc.icc:.2f} (95 % CI {icc.low:.2f} to {icc.high:.2f})",
        f"{distance.matched} of the {distance.tested}",
        f"match {hrv.matched}",
    )


@needs_data
def test_a_day(tmp_path):
    guide = Guide("day", tmp_path)
    amplitudes = guide.table("circadian/results/day/group_cosinor.tsv").amplitude["heart_rate_bpm"]
    guide.quotes("{:.1f} against {:.1f} bpm".format(*amplitudes))


@needs_mirror
def test_genomes(tmp_path):
    clades = Guide("genomes", tmp_path).table("mitochondria/results/phylogeny/clades.tsv")
    assert clades.set_index("clade").support[["primates", "rodents"]].tolist() == [1, 1]
    assert (tmp_path / "tree.newick").read_text().count(",") == 13 - 1
