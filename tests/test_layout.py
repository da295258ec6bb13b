"""The packages are layers: each imports only from those below it."""

import ast

from heartstrings.core.paths import PACKAGE

LAYERS = [
    "core", "io", "preprocess", "distances", "measures", "stats", "tree", "plotting", "analyses",
    "study", "papers", "report", "workflow", "api", "cli",
]  # fmt: skip


def imports_of(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            yield node.module.split(".")
        elif isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)


def test_nothing_lies_loose_at_the_top():
    assert {file.name for file in PACKAGE.glob("*.py")} == {"__init__.py", "__main__.py"}
    assert {file.parent.name for file in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


def test_no_import_leads_up_and_only_the_workflow_knows_snakemake():
    for height, layer in enumerate(LAYERS):
        for file in (PACKAGE / layer).rglob("*.py"):
            for top, *inner in imports_of(file):
                assert layer == "workflow" or not top.startswith("snakemake"), file
                if top == "heartstrings" and inner:
                    assert inner[0] in LAYERS[: height + 1], (file, inner)
