"""results/report.html: one page that holds all that it shows.

A study's part comes first: its answers, pictures, data quality and methods. Then the papers' part,
and last, folded away, every table and figure that neither has shown.
"""

import json
import platform
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path

import pandas as pd
import yaml

from heartstrings import __version__
from heartstrings.analyses.kinds import DEFAULT_KIND
from heartstrings.core.atomic import write_text
from heartstrings.core.console import with_short_paths
from heartstrings.core.errors import InputError
from heartstrings.core.fingerprints import without_working_folder
from heartstrings.io.dataset import Dataset
from heartstrings.io.tables import read_table
from heartstrings.report.answers.answer import WHAT_ELSE
from heartstrings.report.answers.kinds import answer_of
from heartstrings.report.exhibits import Exhibits, View, anchor, explorer, quality_table
from heartstrings.report.html_tables import grid, templates
from heartstrings.report.methods import methods_paragraph, references_in
from heartstrings.report.papers import papers_view
from heartstrings.report.summary import (
    OVERVIEW,
    FinishedExperiment,
    Summary,
    finished_experiments,
    hashes_of_named_files,
    run_notices,
)
from heartstrings.report.wording import capitalised, texts
from heartstrings.study.config import Study
from heartstrings.study.jobs import read_job
from heartstrings.study.results import store_notes, storing
from heartstrings.study.schema import experiment_schema

# What the page says of one experiment, wherever it stands: its answer, warnings and methods.


def told(analysed: FinishedExperiment) -> View:
    experiment, tables = analysed.experiment, analysed.tables
    answer = None if experiment.kind == OVERVIEW else answer_of(analysed)
    # An answer that finds something names the controls that keep up, in its first variant.
    notices = analysed.notices
    if answer and WHAT_ELSE in answer.points and "statistics" in tables:
        notices = [n for n in notices if n.code != "control_as_accurate" or n.fields["variant"]]
    return {
        "title": experiment.title,
        "label": experiment.label,
        "anchor": anchor(analysed),
        "answer": answer,
        "warnings": [notice.text for notice in notices],
    }


def methods_of(analysed: FinishedExperiment, summary: Summary) -> str:
    names = dict.fromkeys(member.dataset for member in analysed.everyone)
    return methods_paragraph(analysed, [summary.study.datasets[name] for name in names])


# The part of the page on a user's own study: answers, pictures, data quality and methods.


def study_view(
    summary: Summary, ran: Mapping[str, FinishedExperiment], exhibits: Exhibits
) -> View | None:
    """Of the user's own experiments. None if only the papers ran."""
    study = summary.study
    asked = {
        name: one.title
        for name, one in study.experiments.items()
        if name not in study.papers and one.kind != OVERVIEW
    }
    own = [one for name, one in ran.items() if name in asked]
    not_run = [(asked[name], reason) for name, reason in summary.not_run.items() if name in asked]
    if study.papers and not own and not not_run:
        return None
    experiments: list[View] = [
        told(one)
        | {"pictures": exhibits.take(one, *_leading(one)), "methods": methods_of(one, summary)}
        for one in own
    ]
    overview = [one for one in ran.values() if one.experiment.kind == OVERVIEW]
    return {
        "experiments": experiments,
        "not_run": not_run,
        "quality": grid(quality_table(own or overview)),
        "quality_pictures": [
            view for one in overview for view in exhibits.take(one, *_leading(one))
        ],
        "references": references_in(" ".join(one["methods"] for one in experiments)),
    }


def _leading(analysed: FinishedExperiment) -> list[str]:
    """The tree is the point of comparing sequences, and all there is without groups."""
    roles = [one.role for one in analysed.experiment.wanted_outputs() if one.declared.leads]
    return roles if roles and analysed.data_type == "beats" else [*roles, "tree"]


# The part of the page that is folded away: all that the other parts have not shown.


def chapters(
    summary: Summary, ran: Mapping[str, FinishedExperiment], exhibits: Exhibits
) -> list[View]:
    """A section for each experiment, under its paper if it has one."""
    by_paper: dict[str, View] = {}
    for name, experiment in summary.study.experiments.items():
        paper = summary.study.papers.get(name, "")
        if name in ran:
            section = _section(ran[name], exhibits)
            if paper:
                section["methods"] = methods_of(ran[name], summary)
            else:  # they stand further up
                section |= {"answer": None, "warnings": []}
        elif paper and name in summary.not_run:
            section = {"title": experiment.title, "not_run": summary.not_run[name]}
        else:
            continue
        heading = texts("papers")["folders"].get(paper, {"title": "", "text": ""})
        by_paper.setdefault(paper, heading | {"sections": []})["sections"].append(section)
    return list(by_paper.values())


def _section(analysed: FinishedExperiment, exhibits: Exhibits) -> View:
    outputs = analysed.experiment.wanted_outputs()
    return told(analysed) | {
        "not_run": "",
        "methods": "",
        "exhibits": exhibits.rest(analysed),
        "explorer": explorer(analysed),
        "files": [path for output in outputs for path in output.published],
    }


# The end of the report: where the data came from, and the versions and settings.

_LIBRARIES = ("snakemake", "numpy", "numba", "pandas", "scipy", "matplotlib", "biopython")


def sources_view(summary: Summary, sources: Path) -> View:
    datasets = [
        (name, _origin(one), one.citation, one.licence, summary.absent.get(name, "read"))
        for name, one in summary.study.datasets.items()
    ]
    table = pd.DataFrame(datasets, columns=["dataset", "source", "citation", "licence", "status"])
    versions = {"heartstrings": __version__, "Python": platform.python_version()}
    return {
        "datasets": grid(table.loc[:, table.fillna("").ne("").any()]),
        "has_physionet": any(one.physionet for one in summary.study.datasets.values()),
        "files": grid(read_table(sources), most_rows=500),
        "versions": versions | {name: metadata.version(name) for name in _LIBRARIES},
        "config": _config_text(summary.study),
    }


def _origin(dataset: Dataset) -> str:
    if dataset.physionet:
        return f"PhysioNet {dataset.physionet} {dataset.version}"
    return "NCBI" if dataset.service else "simulated" if dataset.simulate else "local files"


def _config_text(study: Study) -> str:
    """The settings that differ from their defaults."""
    shown = study.model_dump(include={"seed", "mirror"})
    shown |= study.model_dump(include={"block_size", "segments", "datasets"}, exclude_defaults=True)
    shown["experiments"] = {}
    for name, experiment in study.experiments.items():
        keys = set(experiment_schema(experiment.kind)["properties"])
        usual = {"kind": DEFAULT_KIND, "title": name, "folder": name}.items()
        own = experiment.model_dump(include=keys, exclude_defaults=True)
        shown["experiments"][name] = dict(pair for pair in own.items() if pair not in usual)
    shown = json.loads(without_working_folder(json.dumps(shown, ensure_ascii=False)))
    return yaml.safe_dump(shown, sort_keys=False, allow_unicode=True, default_flow_style=None)


def write_report(output: Path) -> None:
    _, summary, stored = read_job(output, Summary)
    study, exhibits = summary.study, Exhibits(stored)
    notices = [one.with_paths(with_short_paths) for one in run_notices(summary.notices, stored)]
    ran = finished_experiments(summary, stored, notices)
    tables = {file.name: file for file in stored.files("scorecard/summary")}
    sections = {name for name, experiment in summary.ran.items() if experiment.kind != OVERVIEW}
    general = [
        notice.text if notice.experiment == OVERVIEW else str(notice)
        for notice in notices
        if notice.experiment not in sections
    ]
    own = study_view(summary, ran, exhibits)
    papers = None
    if study.papers:
        of_papers = {name: one for name, one in ran.items() if name in study.papers}
        details = [row for _, row in stored.notes("claims")]
        papers = papers_view(tables, details, of_papers, summary.not_run, exhibits)
    page = templates().get_template("report.html")
    text = page.render(
        is_simulated=any(dataset.simulate for dataset in study.datasets.values()),
        seed=study.seed,
        study=own,
        papers=papers,
        warnings=general,
        skipped=summary.skipped,
        chapters=chapters(summary, ran, exhibits),
        sources=sources_view(summary, tables["sources.tsv"]),
        references=texts("references"),
        main_references=texts("papers")["references"],
    )
    if hashes_of_named_files(summary.ran.values()) != summary.file_hashes:
        raise InputError("A file that the config names changed during the run. Run it again.")
    with storing(output) as folder:
        store_notes(folder, "headlines", _headlines(own, papers))
        write_text(folder / "report.html", text)


def _headlines(own: View | None, papers: View | None) -> list[str]:
    headlines, experiments = [], own["experiments"] if own else []
    for one in experiments:
        title = f"{one['title']}: " if len(experiments) > 1 else ""
        label = f" ({capitalised(one['label'])}.)" if one["label"] else ""
        headlines.append(f"{title}{one['answer'].verdict} {one['answer'].evidence}{label}")
    return headlines + ([" ".join(papers["tally"])] if papers else [])
