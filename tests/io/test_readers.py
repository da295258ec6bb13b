"""What the entries of READERS say of themselves."""

import numpy as np
import pytest

import made_up_ecgs as made
from format_seeds import OF_CONTENT, SEEDS, save_seed
from heartstrings.core.notices import collected_notices
from heartstrings.io.beats.column import Column
from heartstrings.io.folders import list_folder
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import READERS, File, Reader, read_with_reader, reader_of
from public_data import ECG_DEVICES
from read_fixtures import ENDS, RR, lines, matlab, read, save, workbook
from real_data import needs_public

ECG = made.ecg(made.beat_times(), 250)
FURTHER_SEEDS = {
    "a.xlsx": workbook(a=[["RR"], *([ms] for ms in RR)]),
    "table.mat": matlab(beats=np.c_[ENDS, RR]),
    "a.edf": made.edf({"ECG": ECG}, 250),
    "a.ecg": made.ishne([ECG], 250),
    "ecg.csv": made.table("{t},{mv}", ECG, 250, "time,ECG"),
}


class SpiedOptions:
    """Options that note which of their fields are looked at, unless they were replaced first."""

    def __init__(self, options, consulted, replaced=frozenset()):
        self.options, self.consulted, self.replaced = options, consulted, replaced

    def __getattr__(self, name):
        self.consulted.update({name} - self.replaced)
        return getattr(self.options, name)

    def replace(self, **changes):
        return SpiedOptions(
            self.options.replace(**changes), self.consulted, self.replaced | set(changes)
        )


def seed_files(folder):
    for name in SEEDS:
        if not name.startswith(("sheet", "matrix")):
            yield save_seed(folder, name), ReadOptions()
    for name, content in FURTHER_SEEDS.items():
        yield save(folder, content, name), ReadOptions()
    yield made.write_wfdb(folder, "signal", {"ECG": ECG}, 250), ReadOptions()
    yield from ((path, ReadOptions()) for path in ECG_DEVICES.folder.glob("*.acq"))
    for name, content in OF_CONTENT.items():
        yield save(folder, content, name), ReadOptions(content=name.partition(".")[0])


def options_consulted(path, options, reader):
    """Read with this reader alone, since others consult options to recognise their files."""
    consulted = set()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("heartstrings.io.readers.reader_of", lambda _: reader)
        read_with_reader(path, SpiedOptions(options, consulted))
    return consulted - {"content"}


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[needs_public(ECG_DEVICES)] * (name == "biopac"))
        for name in READERS
    ],
)
@pytest.mark.filterwarnings("ignore::heartstrings.core.notices.NoticeWarning")
def test_a_reader_lists_exactly_the_options_that_it_consults(tmp_path, name):
    reader = READERS[name]
    consulted = [
        options_consulted(path, options, reader)
        for path, options in seed_files(tmp_path)
        if reader_of(File(path, options)) is reader
    ]
    assert consulted, "Add a file for this reader to SEEDS."
    # These two choose the reader, and then the channel among those that it returns.
    of_signals = {"detect", "channel"} if reader.reads_signals else set()
    assert of_signals.union(*consulted) == set(reader.options)


@pytest.mark.parametrize("decimal", [None, "point", "comma"])
@pytest.mark.parametrize("name", ["a.xlsx", "a.mat"])
def test_stored_numbers_are_the_same_under_any_decimal_mark(tmp_path, name, decimal):
    ms = np.array(RR) + 0.125
    contents = {
        "a.xlsx": workbook(a=[["RR"], *([value] for value in ms.tolist())]),
        "a.mat": matlab(beats=np.c_[np.cumsum(ms) / 1000, ms]),
    }
    assert read(tmp_path, contents[name], name, decimal=decimal).ms == pytest.approx(ms, abs=1e-3)


@pytest.mark.parametrize("content", [None, "text"])
@pytest.mark.parametrize(
    ("saved", "stated", "is_overruled"),
    [
        ("utf-16", "cp1251", True),
        ("utf-8-sig", "cp1251", True),
        ("utf-16", "utf-16-le", False),
        ("utf-8-sig", "utf-8", False),
    ],
)
def test_a_byte_order_mark_overrules_the_encoding_with_one_warning(
    tmp_path, content, saved, stated, is_overruled
):
    path = save(tmp_path, lines(RR).encode(saved), "a.txt")
    with collected_notices() as notices:
        read_with_reader(path, ReadOptions(content=content, encoding=stated))
    assert [notice.code for notice in notices] == ["stated_encoding_overruled"] * is_overruled


def test_a_new_reader_takes_one_entry(tmp_path, monkeypatch):
    def words(file):
        numbers = np.frombuffer(file.content, "<u2").astype(float)
        return Column(file.path, numbers, [0] * len(numbers))

    reader = Reader("16-bit words", (".u16",), lambda file: file.path.suffix == ".u16", words)
    for module in ("readers", "folders"):
        monkeypatch.setattr(f"heartstrings.io.{module}.READERS", {"words": reader} | READERS)
    path = save(tmp_path, np.array(RR, "<u2").tobytes(), "a.u16")
    texts = [save(tmp_path, "", name) for name in ("b.txt", "c.txt")]
    assert list_folder(tmp_path) == ([path, *texts], [])
    (recording,), used = read_with_reader(path, ReadOptions())
    assert used is reader and recording.ms.tolist() == RR
    assert options_consulted(path, ReadOptions(), reader) == set(reader.options)
