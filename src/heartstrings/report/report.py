"""results/report.html: one page that holds all that it shows."""

import base64
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from PIL import Image

from heartstrings import __version__
from heartstrings.experiments.experiment import Experiment, Output
from heartstrings.experiments.kinds import default_settings
from heartstrings.fetch.transfer import public_address
from heartstrings.installation import PACKAGE
from heartstrings.render.style import Tables
from heartstrings.report.html_tables import grid, wrong_cells
from heartstrings.report.pages import templates
from heartstrings.tables import finished_tables, read_table

_MOST_ROWS, _MOST_COLUMNS = 200, 32
_LIBRARIES = ("snakemake", "numpy", "numba", "pandas", "scipy", "matplotlib", "biopython", "wfdb")
_DERIVED_SETTINGS = ("seed", "segments", "label", "reference_text", "compare_text")


def report_page(summary: dict[str, Any], results: Path) -> str:
    study = summary["study"]
    texts = yaml.safe_load((PACKAGE / "report" / "templates" / "texts.yaml").read_bytes())
    chapters: dict[str, dict[str, Any]] = {}
    for name, settings in study["experiments"].items():
        if name in summary["ran"]:
            section = _section(Experiment(name, summary["ran"][name]), results)
        elif name in summary["not_run"]:
            section = {"title": settings["title"], "label": "", "not_run": summary["not_run"][name]}
        else:
            continue
        known = texts["folders"].get(settings["folder"], {}) if name in study["papers"] else {}
        chapter = {
            "title": settings["title"] if settings["folder"] == name else settings["folder"],
            "text": "",
        } | known
        chapters.setdefault(settings["folder"], chapter | {"sections": []})["sections"].append(
            section
        )
    if study["papers"] and "overview" in chapters:
        chapters["overview"] = chapters.pop("overview")
    scorecard = read_table(results / "scorecard.tsv") if study["papers"] else None
    datasets = [
        (
            name,
            _origin(dataset),
            dataset.get("citation", ""),
            dataset.get("licence", ""),
            summary["absent"].get(name, {}).get("reason", "read"),
        )
        for name, dataset in study["datasets"].items()
    ]
    return (
        templates()
        .get_template("report.html")
        .render(
            is_simulated=any("simulate" in dataset for dataset in study["datasets"].values()),
            scorecard=None if scorecard is None else scorecard.fillna("").to_dict("records"),
            chapters=list(chapters.values()),
            folders=texts["folders"],
            warnings=summary["warnings"],
            datasets=grid(
                pd.DataFrame(
                    datasets, columns=["dataset", "source", "citation", "licence", "status"]
                )
            ),
            sources=grid(read_table(results / "sources.tsv"), most_rows=500),
            citations=texts["citations"]
            + texts["physionet"] * any("physionet" in d for d in study["datasets"].values())
            + texts["papers"] * bool(study["papers"]),
            versions={"heartstrings": __version__, "Python": platform.python_version()}
            | {name: metadata.version(name) for name in _LIBRARIES},
            seed=study["seed"],
            config=_config_text(study),
        )
    )


def _section(experiment: Experiment, results: Path) -> dict[str, Any]:
    tables = finished_tables(experiment, results)
    # What the config names, such as a paper's Table 4, comes before what goes with it.
    named = [role for role, name in (experiment["outputs"] or {}).items() if name]
    outputs = sorted(experiment.outputs(), key=lambda output: output.role not in named)
    items = [item for output in outputs if (item := _item(experiment, output, tables, results))]
    return {
        "title": experiment["title"],
        "label": experiment["label"],
        "not_run": "",
        "findings": [
            text
            for role, table in tables.items()
            if "baseline_wins" in table
            for text in _findings(table, role)
        ],
        "exhibits": items,
        "explorer": _explorer(tables) if {"tachogram", "repeats"} <= tables.keys() else None,
        "files": [path.as_posix() for output in outputs for path in output.paths],
    }


def _item(
    experiment: Experiment, output: Output, tables: Tables, results: Path
) -> dict[str, Any] | None:
    item: dict[str, Any] = {
        "name": output.paths[0].name,
        "caption": output.caption,
        "image": None,
        "published": None,
    }
    if output.type == "figure":
        return item | {"image": _embedded(results / output.paths[0])}
    if output.type != "table" or tables[output.role].shape[1] > _MOST_COLUMNS:
        return None
    if published := (experiment["published"] or {}).get(output.role):
        item["published"] = grid(read_table(Path(published)), most_rows=_MOST_ROWS)
    return item | {"grid": grid(tables[output.role], wrong_cells(output.role, tables), _MOST_ROWS)}


def _findings(statistics: pd.DataFrame, role: str) -> list[str]:
    sentences = []
    statistics = statistics.assign(variant=statistics.get("variant", ""))
    for variant, rows in statistics.groupby("variant", sort=False):
        own, winners = rows.iloc[0], rows[rows["baseline_wins"] == "yes"]
        opening = (
            f"With {variant}, "
            if variant
            else "On the test groups, "
            if role != "statistics"
            else "Here "
        )
        sentence = (
            f"{opening}{own['method'].replace('_', ' ')} has a balanced accuracy of "
            f"{own['balanced_accuracy']:.2f} ({own['low']:.2f} to {own['high']:.2f})."
        )
        if len(winners):
            scores = ", ".join(
                f"{row.method} {row.balanced_accuracy:.2f}" for row in winners.itertuples()
            )
            sentence += f" A baseline does better: {scores}."
        elif len(rows) > 1:
            sentence += " No baseline does better."
        sentences.append(sentence)
    return sentences


def _explorer(tables: Tables) -> dict[str, Any]:
    return {
        "seconds": tables["tachogram"]["seconds"].round(1).tolist(),
        "ms": tables["tachogram"]["rr_ms"].round().astype(int).tolist(),
        "chains": [
            {
                "chain": row.chain,
                "length": int(row.length),
                "starts": list(map(int, row.starts.split())),
            }
            for row in tables["repeats"].itertuples()
        ],
    }


def _embedded(path: Path) -> dict[str, Any]:
    """Drawn at 200 dots an inch, and shown at 125."""
    with Image.open(path) as image:
        return {"data": base64.b64encode(path.read_bytes()).decode(), "width": image.width * 5 // 8}


def _origin(dataset: dict[str, Any]) -> str:
    if "physionet" in dataset:
        return f"PhysioNet {dataset['physionet']} {dataset.get('version', '1.0.0')}"
    return "NCBI" if "ncbi" in dataset else "simulated" if "simulate" in dataset else "local files"


def _config_text(study: dict[str, Any]) -> str:
    """The settings that differ from their kind's defaults."""
    shown = {key: study[key] for key in ("seed", "block_size", "segments", "datasets")}
    shown["mirror"] = study["mirror"] and public_address(study["mirror"])
    shown["experiments"] = {}
    for name, settings in study["experiments"].items():
        usual = default_settings(settings["kind"]) | {
            "kind": "compare",
            "title": name,
            "folder": name,
        }
        own = {
            k: v for k, v in settings.items() if k not in _DERIVED_SETTINGS and v != usual.get(k)
        }
        shown["experiments"][name] = own
    return yaml.safe_dump(shown, sort_keys=False, allow_unicode=True, default_flow_style=None)
