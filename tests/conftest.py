import shutil

import pytest

from heartstrings.core import console
from mirror_server import serving, write_mirror
from public_data import DOWNLOADS, FISH_TREE, MIRROR
from studies import heartstrings, write_study

# Tests that share one of these fixtures go to one worker, so that it is made once.
SHARED_RUNS = {
    "first_run": "study",
    "demo": "demo",
    "venv": "demo",
    "cluster": "demo",
    "reproduction": "papers",
    "site": "site",
    "cohort_run": "cohort",
}


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also run the tests marked as slow")


def is_slow(item):
    return bool(item.get_closest_marker("slow")) or "cohort_run" in item.fixturenames


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    if not config.getoption("--all"):
        config.hook.pytest_deselected(items=list(filter(is_slow, items)))
        items[:] = [item for item in items if not is_slow(item)]
    for item in items:
        for run in {SHARED_RUNS[name] for name in item.fixturenames if name in SHARED_RUNS}:
            item.add_marker(pytest.mark.xdist_group(run))


@pytest.fixture(autouse=True)
def no_note_of_compiling(monkeypatch):
    """Whether a command compiles depends on the tests before it."""
    monkeypatch.setattr(console, "note_once", lambda text: None)


@pytest.fixture
def server(tmp_path):
    with serving(write_mirror(tmp_path / "mirror")) as running:
        yield running


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    folder = write_study(tmp_path_factory.mktemp("study"))
    done = heartstrings("run", cwd=folder)
    (folder / "printed.txt").write_text(done.stdout + done.stderr)
    shutil.copytree(folder, folder.with_suffix(".kept"))
    return folder


@pytest.fixture
def finished(first_run):
    """A study of eight recordings, as its first run left it, with what that printed."""
    shutil.rmtree(first_run)
    return shutil.copytree(first_run.with_suffix(".kept"), first_run)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    heartstrings("run", "demo", cwd=folder)
    return folder / "results" / "demo"


@pytest.fixture(scope="session")
def reproduction(tmp_path_factory):
    """The full run: its folder, its arguments and what it printed."""
    folder = tmp_path_factory.mktemp("papers")
    words = ["run", "--mirror", MIRROR]
    if MIRROR == DOWNLOADS:  # it serves as a mirror of PhysioNet, but not of NCBI
        shutil.copytree(DOWNLOADS / "ncbi", folder / "downloads" / "ncbi")
    if FISH_TREE.is_there:
        tree = FISH_TREE.folder / "fish_reference.newick"
        (folder / "fish.yaml").write_text(f"experiments: {{fish: {{reference_tree: '{tree}'}}}}")
        words += ["--configfile", "fish.yaml"]
    return folder, words, heartstrings(*words, cwd=folder)
