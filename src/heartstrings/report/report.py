"""results/report.html: one page that holds all that it shows.

A study's part comes first: its answers, pictures, data quality and methods. Then the papers' part,
and last, folded away, every table and figure that neither has shown.
"""

from pathlib import Path

from heartstrings.atomic import write_text
from heartstrings.errors import InputError
from heartstrings.experiments.stored import store_notes, storing
from heartstrings.messages import with_short_paths
from heartstrings.pipeline.jobs import read_job
from heartstrings.report.analysed import OVERVIEW, analysed_in, is_about, opening
from heartstrings.report.exhibits import Exhibits, View
from heartstrings.report.folded import chapters
from heartstrings.report.on_papers.view import papers_view
from heartstrings.report.pages import templates
from heartstrings.report.phrases import capitalised
from heartstrings.report.sources import sources_view
from heartstrings.report.study import study_view
from heartstrings.report.summary import Summary, hashes_of_named_files, run_warnings
from heartstrings.report.texts import texts


def write_report(output: Path) -> None:
    _, summary, stored = read_job(output, Summary)
    study, exhibits = summary.study, Exhibits(stored)
    warnings = list(map(with_short_paths, run_warnings(summary.warnings, stored)))
    ran = analysed_in(summary, stored, warnings)
    tables = {file.name: file for file in stored.files("scorecard/summary")}
    general = [
        text.removeprefix(opening(OVERVIEW))
        for text in warnings
        if not any(
            is_about(text, name) for name, one in summary.ran.items() if one.kind != OVERVIEW
        )
    ]
    own = study_view(summary, ran, exhibits)
    papers = None
    if study.papers:
        of_papers = {name: one for name, one in ran.items() if name in study.papers}
        papers = papers_view(tables, of_papers, summary.not_run, exhibits)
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
