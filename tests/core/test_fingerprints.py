import ast
import graphlib

import pytest

from heartstrings.core import fingerprints
from heartstrings.core.paths import PACKAGE

FILES = {
    "__init__.py": "",
    "a.py": "from heartstrings import b\ndef f():\n from heartstrings.deep.c import x\n",
    "b.py": "y = 1\n",
    "deep/c.py": "x = 1\n",
    "apart.py": "w = 1\n",
}  # fmt: skip


def fingerprint(monkeypatch, folder, files, **options):
    package = folder / "heartstrings"
    for name, text in files.items():
        (package / name).parent.mkdir(parents=True, exist_ok=True)
        (package / name).write_text(text)
    monkeypatch.setattr(fingerprints, "PACKAGE", package)
    return fingerprints.code_fingerprint(package / "a.py", **options)


@pytest.mark.parametrize(
    ("name", "added", "within", "counts"),
    [
        ("a.py", "# why\n\n'''A docstring.'''", "", False),
        ("a.py", "v = 2", "", True),
        ("b.py", "v = 2", "", True),
        ("deep/c.py", "v = 2", "", True),
        ("apart.py", "v = 2", "", False),
        ("b.py", "v = 2", "deep", False),
        ("deep/c.py", "v = 2", "deep", True),
    ],
)
def test_what_counts_in_a_fingerprint(monkeypatch, tmp_path, name, added, within, counts):
    before = fingerprint(monkeypatch, tmp_path / "old", FILES, within=within)
    edited = FILES | {name: FILES[name] + added}
    assert (fingerprint(monkeypatch, tmp_path / "new", edited, within=within) != before) == counts


def test_of_the_packages_top_only_the_version_counts(monkeypatch, tmp_path):
    def with_top(name, text):
        files = FILES | {"a.py": "from heartstrings import __version__", "__init__.py": text}
        return fingerprint(monkeypatch, tmp_path / name, files)

    before = with_top("old", "__version__ = '1'")
    assert with_top("wider", "__version__ = '1'\nfrom heartstrings.apart import w") == before
    assert with_top("newer", "__version__ = '2'") != before


def test_nothing_that_jobs_run_imports_the_interface():
    for file in set(PACKAGE.rglob("*.py")) - set(PACKAGE.glob("api/*.py")):
        _, imported, _ = fingerprints._read_code(file)
        assert not any(one.is_relative_to(PACKAGE / "api") for one in imported), file


def test_imports_are_absolute_so_that_fingerprints_follow_them_and_form_no_cycle():
    graph = {}
    for file in PACKAGE.rglob("*.py"):
        tree = ast.parse(file.read_bytes())
        assert not any(isinstance(n, ast.ImportFrom) and n.level for n in ast.walk(tree)), file
        at_top = [n for n in tree.body if isinstance(n, ast.ImportFrom)]
        name = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
        graph[name] = {node.module for node in at_top}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) > len(graph)
