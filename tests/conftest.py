import pytest

from mirror_server import serving, write_mirror
from real_data import MIRROR, SHARED
from studies import heartstrings


@pytest.fixture
def server(tmp_path):
    with serving(write_mirror(tmp_path / "mirror")) as running:
        yield running


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    heartstrings("run", "demo", cwd=folder)
    return folder / "results" / "demo"


@pytest.fixture(scope="session")
def reproduction(tmp_path_factory):
    """The full run: its folder, its arguments and what it printed."""
    folder = tmp_path_factory.mktemp("papers")
    reference = SHARED / "data" / "phylogeny" / "fish_reference.newick"
    (folder / "fish.yaml").write_text(f"experiments: {{fish: {{reference_tree: '{reference}'}}}}")
    words = ["run", "--mirror", MIRROR, "--configfile", "fish.yaml"]
    return folder, words, heartstrings(*words, cwd=folder)
