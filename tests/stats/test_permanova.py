import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import heartstrings
from heartstrings.stats.ordination import principal_coordinates
from heartstrings.stats.permanova import permanova, permdisp
from point_clouds import cohort, streams
from real_data import needs

needs_vegan = needs(shutil.which("Rscript"), "R with vegan is not installed (r-cran-vegan)")
VEGAN = """
suppressMessages(library(vegan))
d <- as.dist(as.matrix(read.csv("d.csv", header = FALSE)))
sheet <- read.csv("sheet.csv", stringsAsFactors = TRUE)
knots <- quantile(sheet$age, seq(0.05, 0.95, length.out = 5))
spline <- unclass(splines::ns(sheet$age, knots = knots[2:4], Boundary.knots = knots[c(1, 5)]))
sheet$curve <- spline[, ]
for (terms in c("group", "age", "group + age + sex + site", "group + curve + sex + site")) {
  fit <- adonis2(as.formula(paste("d ~", terms)), sheet, permutations = 9, by = "margin")
  cat(sprintf("%.12g", t(head(as.matrix(fit)[, c("Df", "R2", "F")], -2))), "\\n")
}
spread <- betadisper(d, sheet$group, type = "centroid", bias.adjust = TRUE)
cat(sprintf("%.12g", c(tapply(spread$distances, sheet$group, mean), anova(spread)$F[1])), "\\n")
"""


def first_row(distances, terms, subjects=None, seed=0, permutations=99):
    subjects = np.arange(len(distances)) if subjects is None else subjects
    return permanova(distances, terms, subjects, permutations, streams(seed)).iloc[0]


def groups(labels):
    return {"group": np.eye(labels.max() + 1)[labels]}


@needs_vegan
def test_f_and_r_squared_equal_vegans(tmp_path):
    rng, labels = np.random.default_rng(0), np.repeat([0, 1, 2], [12, 9, 6])
    age, sex, site = rng.normal(40 + 10 * labels, 9), rng.integers(0, 2, 27), rng.integers(0, 3, 27)
    strings = [rng.random(rng.integers(600, 1200)) < years / 150 for years in age]
    distances = heartstrings.distance_matrix(strings, metric="lz-corrected")
    np.savetxt(tmp_path / "d.csv", distances, delimiter=",")
    words = {"group": labels, "sex": sex, "site": site}
    sheet = pd.DataFrame({name: np.array(list("abc"))[codes] for name, codes in words.items()})
    sheet.assign(age=age).to_csv(tmp_path / "sheet.csv")
    (tmp_path / "vegan.R").write_text(VEGAN)
    printed = subprocess.check_output(["Rscript", "vegan.R"], cwd=tmp_path, text=True)
    *theirs, spread = (np.array(line.split(), float) for line in printed.splitlines())

    terms = groups(labels) | {"age": age[:, None], "sex": np.eye(2)[sex], "site": np.eye(3)[site]}
    # Age is tested as a straight line, and adjusted for as a spline.
    *theirs, straight, curved = theirs
    theirs.append(np.concatenate([curved[:3], straight[3:6], curved[6:]]))
    for names, expected in zip((["group"], ["age"], terms), theirs, strict=True):
        ours = permanova(distances, {n: terms[n] for n in names}, np.arange(27), 0, streams(0))
        assert ours[["df", "r_squared", "f"]].to_numpy().ravel() == pytest.approx(expected, 1e-9)
    ours = permdisp(distances, "abc", labels, np.arange(27), 0, rng)
    assert [*ours["spread"], ours["f"][0]] == pytest.approx(spread, 1e-7)


def test_under_random_labels_it_rejects_one_time_in_twenty():
    rng, labels, rows = np.random.default_rng(0), np.repeat([0, 1], [16, 8]), []
    for seed in range(400):
        if seed % 20 == 0:
            strings = rng.integers(0, 2, (24, 1000))
            distances = heartstrings.distance_matrix(strings, metric="lz-corrected")
        drawn = rng.permutation(labels)
        row = first_row(distances, groups(drawn), seed=seed, permutations=39)
        spread = permdisp(distances, "ab", drawn, np.arange(24), 39, rng)["p_value"][0]
        rows.append((row["p_value"] <= 0.05, spread <= 0.05, row["effect_size"]))
    assert np.mean(rows, axis=0) == pytest.approx([0.05, 0.05, 0], abs=0.025)


def test_a_covariate_takes_away_what_it_explains_and_no_more():
    plain, held, real = [], [], []
    for seed in range(150):
        labels, points, _ = cohort((15, 15), 0, seed)
        age = {"age": np.random.default_rng(seed + 500).normal(2 * labels, 1)[:, None]}
        points[:, :1] += age["age"]
        distances = cdist(points, points)
        plain.append(first_row(distances, groups(labels), None, seed, 39)["p_value"])
        held.append(first_row(distances, groups(labels) | age, None, seed, 39)["p_value"])
        points[:, 1] += 3 * labels
        real.append(
            first_row(cdist(points, points), groups(labels) | age, None, seed, 39)["p_value"]
        )
    plain, held, real = (np.mean(np.array(p) <= 0.05) for p in (plain, held, real))
    assert plain > 0.8 and 0.01 < held < 0.1 and real > 0.8


def test_labels_move_within_subjects_who_have_both():
    rng, subjects, labels = np.random.default_rng(1), np.arange(24) // 2, np.tile([0, 1], 12)
    points = (
        10 * rng.normal(size=(12, 4))[subjects] + rng.normal(size=(24, 4)) + 3 * labels[:, None]
    )
    distances = cdist(points, points)
    assert first_row(distances, groups(labels), subjects)["p_value"] <= 0.02
    assert first_row(distances, groups(labels))["p_value"] > 0.3


def test_repeated_recordings_are_not_more_subjects():
    subjects = np.repeat(range(12), [2, 3, 4] * 4)
    labels, rejected = (subjects >= 6).astype(int), []
    for seed in range(100):
        rng = np.random.default_rng(seed)
        points = rng.normal(size=(12, 4))[subjects] + 0.2 * rng.normal(size=(36, 4))
        rows = (
            first_row(cdist(points, points), groups(labels), s, seed, 39) for s in (subjects, None)
        )
        rejected.append([row["p_value"] <= 0.05 for row in rows])
    by_subject, by_record = np.mean(rejected, axis=0)
    assert by_subject <= 0.1 and by_record > 0.3


def test_the_effect_size_and_the_map_ignore_a_floor():
    labels, _, distances = cohort(separation=4)
    raised = np.sqrt(distances**2 + 900) * (1 - np.eye(40))
    low, high = (first_row(d, groups(labels)) for d in (distances, raised))
    assert high["r_squared"] < 0.05 and low["r_squared"] > 0.5
    assert high["effect_size"] == pytest.approx(low["effect_size"])
    maps = [principal_coordinates(d, np.arange(40)) for d in (distances, raised)]
    assert maps[1][0] == pytest.approx(maps[0][0]) and maps[1][1] == pytest.approx(maps[0][1])
    assert np.array_equal(maps[0][0][:, 0] > 0, labels == 0)


def test_dispersion_finds_a_wider_group_and_not_a_shifted_one():
    labels, points, distances = cohort((20, 20), separation=2, dimensions=20)
    points *= 1 + labels[:, None]
    shifted, wider = (
        permdisp(d, "ab", labels, np.arange(40), 99, np.random.default_rng(0))
        for d in (distances, cdist(points, points))
    )
    assert shifted["p_value"][0] > 0.05 and wider["p_value"][0] == 0.01
    assert wider["spread"][1] == pytest.approx(2 * wider["spread"][0], rel=0.15)


def test_what_cannot_be_tested_is_left_empty():
    labels, _, distances = cohort()
    twin = first_row(distances, groups(labels) | {"device": 5.0 + labels[:, None]})
    alone = first_row(distances, groups(np.arange(40)))
    same = first_row(np.zeros((40, 40)), groups(labels))
    assert all(row[["r_squared", "p_value", "f"]].isna().all() for row in (twin, alone, same))
