import ast
import doctest
import inspect
import re
import subprocess
import sys

import pytest

import heartstrings
from heartstrings.analyses.method import METHOD_KEYS
from heartstrings.api import comparison, records, trees
from python_page import EXAMPLES, PAGE, TABLE_6
from real_data import MIRROR, needs_data
from warned import warns_of


def python(script):
    done = subprocess.run([sys.executable, "-c", script], text=True, capture_output=True)
    assert not done.returncode, done.stderr
    return done.stdout


def is_named(word, text):
    return re.search(rf"\b{word}\b", text)


@pytest.mark.parametrize("name", heartstrings.__all__)
def test_each_name_is_documented_with_its_parameters_and_an_example(name):
    """pytest runs the examples, since it collects the doctests in src."""
    public = getattr(heartstrings, name)
    assert f"`{name}`" in PAGE
    examples = doctest.DocTestParser().get_examples(public.__doc__)
    assert examples and not any(example.options for example in examples)
    assert "heartstrings." in "".join(example.source for example in examples)
    if name != "InputError":
        headings = "\n".join(re.findall(r"(?m)^[\w, ]+$", inspect.getdoc(public)))
        assert [p for p in inspect.signature(public).parameters if not is_named(p, headings)] == []


def test_each_setting_is_named_where_it_is_taken():
    assert [key for key in METHOD_KEYS if f"`{key}`" not in PAGE] == []
    for function, keys in (
        (heartstrings.load, records.OPTIONS),
        (heartstrings.compare, comparison.COMPARING),
        (heartstrings.predict, comparison.PREDICTING),
        (heartstrings.build_tree, trees.SETTINGS),
    ):
        own = set(keys) - set(METHOD_KEYS)
        assert [key for key in own if f"`{key}" not in function.__doc__] == []


def test_type_checkers_see_every_name():
    nodes = ast.walk(ast.parse(inspect.getsource(heartstrings)))
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    homes = {alias.name: node.module for node in imports for alias in node.names}
    for name in heartstrings.__all__:
        assert getattr(heartstrings, name).__module__ == homes[name]


def test_importing_loads_nothing_heavy():
    script = "import sys, heartstrings; dir(heartstrings); print(*sys.modules)"
    heavy = {"numpy", "pandas", "numba", "sklearn", "pydantic", "matplotlib"}
    assert not heavy & set(python(script).split())


def test_without_scikit_learn_only_the_classifier_fails():
    printed = python(
        "import sys; sys.modules['sklearn'] = None\n"
        "import heartstrings, pydoc\n"
        "from heartstrings import *\n"
        "assert set(heartstrings.__all__) <= set(dir(heartstrings))\n"
        "assert 'class DistanceClassifier' in pydoc.plain(pydoc.render_doc(heartstrings))\n"
        "try: DistanceClassifier()\n"
        "except ImportError as error: print(error)"
    )
    assert "[sklearn]" in printed


@pytest.mark.filterwarnings("ignore")
def test_the_page_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(EXAMPLES, names := {})
    assert "[1 1 0 0 1]" in capsys.readouterr().out
    assert len(names["leaves"]) == 12 and (tmp_path / "simulated_tree.png").is_file()


@pytest.mark.slow
@needs_data
def test_table_6_in_ten_lines(tmp_path, monkeypatch, capsys):
    (tmp_path / "downloads").symlink_to(MIRROR)  # it has the layout that `fetch` leaves
    monkeypatch.chdir(tmp_path)
    with warns_of("control_as_accurate", r"sex \(94 %"):
        exec(TABLE_6, {})
    assert capsys.readouterr().out == "15 of 16\n" and len(TABLE_6.splitlines()) <= 10
