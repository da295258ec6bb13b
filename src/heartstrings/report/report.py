"""results/report.html: one page that holds all that it shows.

A study's part comes first: its answers, pictures, data quality and methods. Then the papers' part,
and last, folded away, every table and figure that neither has shown.
"""

from pathlib import Path

from heartstrings.atomic import write_text
from heartstrings.messages import with_short_paths
from heartstrings.report.analysed import OVERVIEW, analysed_in, is_about, opening
from heartstrings.report.exhibits import Exhibits, View
from heartstrings.report.folded import chapters
from heartstrings.report.headlines import keep_headlines
from heartstrings.report.on_papers.view import papers_view
from heartstrings.report.pages import templates
from heartstrings.report.phrases import capitalised
from heartstrings.report.run_warnings import run_warnings
from heartstrings.report.sources import sources_view
from heartstrings.report.study import study_view
from heartstrings.report.summary import Summary
from heartstrings.report.texts import texts


def write_report(work: Path, job: Path, output: Path) -> None:
    summary, exhibits = Summary.read(job), Exhibits(work)
    study, warnings = summary.study, _warnings(summary, work)
    ran = analysed_in(summary, work, warnings)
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
        papers = papers_view(work.parent, of_papers, summary.not_run, exhibits)
    page = templates().get_template("report.html")
    text = page.render(
        is_simulated=any(dataset.simulate for dataset in study.datasets.values()),
        seed=study.seed,
        study=own,
        papers=papers,
        warnings=general,
        skipped=summary.skipped,
        chapters=chapters(summary, ran, exhibits),
        sources=sources_view(summary, work.parent),
        references=texts("references"),
        main_references=texts("papers")["references"],
    )
    keep_headlines(work, _headlines(own, papers))
    write_text(output, text)


def _warnings(summary: Summary, work: Path) -> list[str]:
    stages = [work / stage / name for name, one in summary.ran.items() for stage in one.stages()]
    drawn = {work / "render" / one.folder for one in summary.ran.values()}
    return list(map(with_short_paths, run_warnings(summary.warnings, stages, drawn)))


def _headlines(own: View | None, papers: View | None) -> list[str]:
    headlines, experiments = [], own["experiments"] if own else []
    for one in experiments:
        title = f"{one['title']}: " if len(experiments) > 1 else ""
        label = f" ({capitalised(one['label'])}.)" if one["label"] else ""
        headlines.append(f"{title}{one['answer'].verdict} {one['answer'].evidence}{label}")
    return headlines + ([" ".join(papers["tally"])] if papers else [])
