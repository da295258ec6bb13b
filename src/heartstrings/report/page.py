"""results/report.html: one page that holds all that it shows.

A study's part comes first: its results, tables, figures, data quality and Methods. Then the
papers' part, and last, folded away, every table and figure that neither has shown.
"""

import json
import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import yaml

from heartstrings.analyses.kinds import DEFAULT_KIND
from heartstrings.core.atomic import write_text
from heartstrings.core.console import with_short_paths
from heartstrings.core.errors import InputError
from heartstrings.core.fingerprints import without_working_folder
from heartstrings.core.notices import Notice, sentences
from heartstrings.io.dataset import Dataset
from heartstrings.io.tables import read_table
from heartstrings.report.answers.kinds import answer_of
from heartstrings.report.answers.repeats import leads_with_changes
from heartstrings.report.characteristics import characteristics_view
from heartstrings.report.html_tables import grid, templates
from heartstrings.report.manuscript_tables import LAYOUTS
from heartstrings.report.methods.paragraphs import methods_of, references_in, software_versions
from heartstrings.report.papers import papers_view
from heartstrings.report.summary import (
    OVERVIEW,
    FinishedExperiment,
    Summary,
    finished_experiments,
    hashes_of_named_files,
    run_notices,
)
from heartstrings.report.views import (
    OutputViews,
    View,
    anchor,
    explorer_data,
)
from heartstrings.report.wording import capitalised, texts
from heartstrings.study.config import Study
from heartstrings.study.jobs import read_job
from heartstrings.study.results import store_notes, storing
from heartstrings.study.schema import experiment_schema


def write_report(output: Path) -> None:
    """Run the rule `write_report`, which stores the page and its headlines."""
    _, summary, stored = read_job(output, Summary)
    study, views = summary.study, OutputViews(stored)
    notices = [n.with_paths(with_short_paths) for n in run_notices(summary.notices, stored)]
    ran = finished_experiments(summary, stored, notices)
    tables = {file.name: file for file in stored.files("scorecard/summary")}
    sections = {name for name, experiment in summary.ran.items() if experiment.kind != OVERVIEW}
    general = [
        _warning_text(notice) if notice.experiment in ("", OVERVIEW) else str(notice)
        for notice in notices
        if notice.experiment not in sections
    ]
    study_part = _study_view(summary, ran, views)
    papers_part = None
    if study.papers:
        of_papers = {name: finished for name, finished in ran.items() if name in study.papers}
        details = [row for _, row in stored.notes("claims")]
        papers_part = papers_view(tables, details, of_papers, summary.not_run, views)
    page = templates().get_template("report.html")
    text = page.render(
        is_simulated=any(dataset.simulate for dataset in study.datasets.values()),
        seed=study.seed,
        study=study_part,
        papers=papers_part,
        warnings=general,
        skipped=summary.skipped,
        chapters=_chapters(summary, ran, views),
        sources=_sources_view(summary, tables["sources.tsv"]),
        references_in=references_in,
    )
    if hashes_of_named_files(summary.ran.values()) != summary.file_hashes:
        raise InputError("A file that the config names changed during the run. Run it again.")
    with storing(output) as folder:
        store_notes(folder, "headlines", _headlines(study_part, papers_part))
        write_text(folder / "report.html", text)


def _headlines(study: View | None, papers: View | None) -> list[str]:
    """Return the sentences with which a run ends in the terminal."""
    headlines, experiments = [], study["experiments"] if study else []
    for view in experiments:
        title = f"{view['title']}: " if len(experiments) > 1 else ""
        label = f" ({capitalised(view['label'])}.)" if view["label"] else ""
        headlines.append(f"{title}{view['answer'].opening}{label}")
    return headlines + ([" ".join(papers["tally"])] if papers else [])


def _experiment_view(finished: FinishedExperiment) -> View:
    """Return what the page says of an experiment wherever it stands: its answer and warnings."""
    experiment = finished.experiment
    return {
        "title": experiment.title,
        "has_own_title": experiment.title != experiment.name,
        "label": experiment.label,
        "anchor": anchor(finished),
        "answer": None if experiment.kind == OVERVIEW else answer_of(finished),
        "warnings": list(map(_warning_text, finished.notices)),
    }


def _warning_text(notice: Notice) -> str:
    """Word a warning as a sentence of its own. One that opens with a user's name keeps its case."""
    opens_with_word = re.match(r"(\{\w+:\?)?[a-z]", sentences().get(notice.code, ""))
    return capitalised(notice.text) if opens_with_word and not notice.place else notice.text


def _study_view(
    summary: Summary, ran: Mapping[str, FinishedExperiment], views: OutputViews
) -> View | None:
    """Return the part on the user's own experiments, or None if only the papers ran."""
    study = summary.study
    titles = {
        name: experiment.title
        for name, experiment in study.experiments.items()
        if name not in study.papers and experiment.kind != OVERVIEW
    }
    answered = [finished for name, finished in ran.items() if name in titles]
    not_run = [(titles[name], reason) for name, reason in summary.not_run.items() if name in titles]
    if study.papers and not answered and not not_run:
        return None
    experiments: list[View] = [
        _experiment_view(finished)
        | {"pictures": _pictures(finished, views)}
        | {"measures": views.take(finished, *_main_tables(finished))}
        | {"methods": methods_of(finished, study.datasets)}
        for finished in answered
    ]
    overviews = [finished for finished in ran.values() if finished.experiment.kind == OVERVIEW]
    return {
        "experiments": experiments,
        "not_run": not_run,
        "quality": characteristics_view(answered or overviews),
        "quality_pictures": [view for overview in overviews for view in _pictures(overview, views)],
        "terms": _terms_in(" ".join(view["answer"].text for view in experiments)),
    }


def _terms_in(text: str) -> dict[str, str]:
    terms = texts("terms").items()
    return {capitalised(term): meaning for term, meaning in terms if term.lower() in text.lower()}


def _main_tables(finished: FinishedExperiment) -> list[str]:
    """List the roles of the tables that stand below an answer. Changes replace differences."""
    replaced = ("feature_tests", "feature_pairs") if leads_with_changes(finished) else ()
    return [role for role in LAYOUTS if role not in replaced]


def _pictures(finished: FinishedExperiment, views: OutputViews) -> list[View]:
    """Take the figures that stand below an answer."""
    roles = [out.role for out in finished.experiment.wanted_outputs() if out.declared.leads]
    # The tree is the point of comparing sequences, and all there is without groups.
    if not roles or finished.data_type != "beats":
        roles.append("tree")
    return views.take(finished, *roles)


def _chapters(
    summary: Summary, ran: Mapping[str, FinishedExperiment], views: OutputViews
) -> list[View]:
    """Return the folded part: a section for each experiment, under its paper if it has one."""
    by_paper: dict[str, View] = {}
    for name, experiment in summary.study.experiments.items():
        paper = summary.study.papers.get(name, "")
        if name in ran:
            section = _section(ran[name], views)
            if paper:
                section["methods"] = methods_of(ran[name], summary.study.datasets)
            else:  # they stand further up
                section |= {"answer": None, "warnings": []}
        elif paper and name in summary.not_run:
            section = {"title": experiment.title, "not_run": summary.not_run[name]}
        else:
            continue
        heading = texts("papers")["folders"].get(paper, {"title": "", "text": ""})
        by_paper.setdefault(paper, heading | {"sections": []})["sections"].append(section)
    return list(by_paper.values())


def _section(finished: FinishedExperiment, views: OutputViews) -> View:
    outputs = finished.experiment.wanted_outputs()
    return _experiment_view(finished) | {
        "not_run": "",
        "methods": {},
        "outputs": views.rest(finished),
        "explorer": explorer_data(finished),
        "files": [path for output in outputs for path in output.published],
    }


def _sources_view(summary: Summary, sources: Path) -> View:
    """Return the last part: where the data came from, and the versions and settings."""
    rows = [
        (name, _origin(data), data.citation, data.licence, summary.absent.get(name, "read"))
        for name, data in summary.study.datasets.items()
    ]
    table = pd.DataFrame(rows, columns=["dataset", "source", "citation", "licence", "status"])
    return {
        "datasets": grid(table.loc[:, table.fillna("").ne("").any()]),
        "has_physionet": any(dataset.physionet for dataset in summary.study.datasets.values()),
        "files": grid(read_table(sources), max_rows=500),
        "versions": software_versions(),
        "config": _config_text(summary.study),
    }


def _origin(dataset: Dataset) -> str:
    if dataset.physionet:
        return f"PhysioNet {dataset.physionet} {dataset.version}"
    return "NCBI" if dataset.service else "simulated" if dataset.simulate else "local files"


def _config_text(study: Study) -> str:
    """Return the settings that differ from their defaults, as YAML."""
    shown = study.model_dump(include={"seed", "mirror"})
    shown |= study.model_dump(include={"block_size", "segments", "datasets"}, exclude_defaults=True)
    shown["experiments"] = {}
    for name, experiment in study.experiments.items():
        keys = set(experiment_schema(experiment.kind)["properties"])
        defaults = {"kind": DEFAULT_KIND, "title": name, "folder": name}.items()
        settings = experiment.model_dump(include=keys, exclude_defaults=True)
        shown["experiments"][name] = dict(pair for pair in settings.items() if pair not in defaults)
    shown = json.loads(without_working_folder(json.dumps(shown, ensure_ascii=False)))
    return yaml.safe_dump(shown, sort_keys=False, allow_unicode=True, default_flow_style=None)
