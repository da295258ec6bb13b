import pytest

from heartstrings.core.atomic import replacing, write_text


@pytest.fixture
def folder(tmp_path):
    write_text(tmp_path / "tables" / "old.tsv", "old")
    return tmp_path / "tables"


def names_below(root):
    return sorted(path.name for path in root.rglob("*"))


def test_a_folder_takes_the_place_of_an_earlier_one(folder):
    with replacing(folder) as partial:
        write_text(partial / "new.tsv", "new")
    assert names_below(folder.parent) == ["new.tsv", "tables"]


def test_a_failure_leaves_the_earlier_folder_and_nothing_else(folder):
    with pytest.raises(ZeroDivisionError), replacing(folder) as partial:
        write_text(partial / "new.tsv", "new")
        raise ZeroDivisionError
    assert names_below(folder.parent) == ["old.tsv", "tables"]


def test_a_file_never_takes_the_place_of_a_folder(folder):
    with pytest.raises(IsADirectoryError):
        write_text(folder, "text")
    assert names_below(folder.parent) == ["old.tsv", "tables"]
