"""Changes, their interaction and the ICCs: against R, and on values whose truth is known."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import repeats
from heartstrings.stats.changes import sign_flip_statistics
from heartstrings.stats.multiple_tests import max_t_adjusted
from heartstrings.stats.reliability import identification, one_way_icc, two_way_iccs
from real_data import needs

needs_r = needs(shutil.which("Rscript"), "R with psych is not installed (r-cran-psych)")


def in_r(folder, table, script):
    table.to_csv(folder / "d.csv", index=False)
    head = 'd <- read.csv("d.csv"); say <- function(...) cat(sprintf("%.14g", c(...)), "\\n")\n'
    (folder / "script.R").write_text(head + script)
    printed = subprocess.check_output(["Rscript", "script.R"], cwd=folder, text=True)
    return [pytest.approx(list(map(float, line.split())), 1e-8) for line in printed.splitlines()]


@needs_r
def test_the_iccs_equal_those_of_psych(tmp_path):
    rng = np.random.default_rng(0)
    table = rng.normal(size=(14, 1)) + rng.normal([0, 0.4, 1], 0.7, (14, 3))
    script = """r <- psych::ICC(d, lmer = FALSE)$results
    for (i in 1:3) say(unlist(r[i, c("ICC", "lower bound", "upper bound")]))"""
    ours = [one_way_icc(table.ravel(), np.arange(42) // 3), *two_way_iccs(table)]
    assert [list(icc[:3]) for icc in ours] == in_r(tmp_path, pd.DataFrame(table), script)


PAIRED = """
w <- reshape(aggregate(cbind(rate, rmssd) ~ subject + group + visit, d, mean),
             idvar = c("subject", "group"), timevar = "visit", direction = "wide")
names(w)[3:6] <- c("rate0", "rmssd0", "rate1", "rmssd1"); w <- na.omit(w)
a <- w[w$group == "group 0", ]
t <- t.test(a$rate1, a$rate0, paired = TRUE); say(t$estimate, t$conf.int, t$statistic, t$p.value)
t <- t.test(log(a$rmssd1), log(a$rmssd0), paired = TRUE)
say(exp(t$estimate), exp(t$conf.int), t$statistic, t$p.value)
long <- data.frame(subject = factor(w$subject), group = w$group, rate = c(w$rate0, w$rate1),
                   visit = factor(rep(0:1, each = nrow(w))))
f <- summary(aov(rate ~ group * visit + Error(subject), long))[[2]][[1]]
say(f[2, "F value"], f[2, "Df"], f[3, "Df"], f[2, "Pr(>F)"])
"""


@needs_r
@pytest.mark.parametrize("sizes", [(9, 14), (8, 9, 10)])
def test_paired_tests_and_the_interaction_equal_those_of_r(tmp_path, sizes):
    rng = np.random.default_rng(1)
    study = repeats.simulated_visits(rng, sizes, (0.3, 0, 0.1), missing=0.15, repeats=3)
    results, (sheet, measures) = repeats.changes_of(*study), study
    table = sheet.assign(rate=measures["heart_rate_bpm"], rmssd=measures["rmssd_ms"])
    changes = results["changes"].query("group == 'group 0'").set_index("feature")
    interaction = results["interaction"].set_index("feature")
    assert [
        changes.loc["heart_rate_bpm", ["change", "low", "high", "t", "p_value"]].tolist(),
        changes.loc[
            "rmssd_ms", ["ratio_of_means", "ratio_low", "ratio_high", "t", "p_value"]
        ].tolist(),
        interaction.loc["heart_rate_bpm", ["f", "df", "residual_df", "p_anova"]].tolist(),
    ] == in_r(tmp_path, table.assign(subject="s" + table["subject"]), PAIRED)


@pytest.mark.slow
def test_known_changes_are_covered_and_absent_ones_seldom_found():
    """Each study gives 27 trials, one for each measure."""
    design = {"sizes": (10, 24), "sds": (2, 1), "missing": 0.1}
    null, known = repeats.change_trials(40, 40, **design)
    first = known["changes"].query("group == 'group 0'")
    assert 0.93 <= np.mean(repeats.change_coverage(first, 0.5)) <= 0.97
    is_covered = repeats.covers(known["interaction"], 0.3, "difference_low", "difference_high")
    assert 0.93 <= is_covered.mean() <= 0.97
    for role in ("changes", "interaction"):
        assert 0.03 <= (null[role]["p_value"] <= 0.05).mean() <= 0.07
    assert known["interaction"]["difference"].mean() == pytest.approx(0.3, abs=0.02)


def test_sign_flips_hold_the_level_of_correlated_columns_with_holes():
    rng, found = np.random.default_rng(0), []
    for _ in range(1000):
        changes = rng.normal(size=(12, 1)) + rng.normal(size=(12, 8))
        changes[rng.random((12, 8)) < 0.1] = np.nan
        found.append(max_t_adjusted(sign_flip_statistics(changes, 99, rng)).min() <= 0.05)
    assert 0.03 <= np.mean(found) <= 0.07


def test_a_known_icc_is_recovered_and_covered():
    for table in repeats.icc_trials(np.random.default_rng(0), 1000, 16, 3, 0.7).values():
        assert table["icc"].median() == pytest.approx(0.7, abs=0.025)
        assert 0.93 <= repeats.covers(table, 0.7).mean() <= 0.97


def test_identification_counts_only_the_other_occasions():
    # The second occasion lies far from the first, and the last subject's two records are apart.
    points = np.array([[0, 0], [10, 0], [20, 0], [30, 0], [1, 99], [11, 99], [21, 99], [-50, 99]])
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    subjects, occasions, rng = np.arange(8) % 4, np.arange(8) // 4, np.random.default_rng(0)
    row = identification(distances, subjects, occasions, 99, rng)
    assert (row["matched"], row["tested"], row["chance"]) == (6, 8, 0.25)
    assert row["within_subjects"] == pytest.approx(distances[range(4), range(4, 8)].mean())
    row = identification(distances, subjects, None, 99, rng)
    assert (row["matched"], row["chance"]) == (0, pytest.approx(1 / 7))


def test_identification_of_unrelated_records_rejects_one_time_in_twenty():
    rng, found = np.random.default_rng(0), []
    for _ in range(1000):
        points = rng.normal(size=(18, 3)) + 3 * (np.arange(18) % 2)[:, None]
        distances = np.linalg.norm(points[:, None] - points, axis=2)
        row = identification(distances, np.arange(18) // 2, np.arange(18) % 2, 19, rng)
        found.append(row["p_value"] <= 0.05)
    assert 0.03 <= np.mean(found) <= 0.07
