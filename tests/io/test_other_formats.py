"""NumPy's and MATLAB's files, and the formats that are only named."""

import io
import multiprocessing
import pickle
from pathlib import Path

import numpy as np
import pytest

from heartstrings import InputError
from heartstrings.core import limits
from heartstrings.io.options import ReadOptions
from heartstrings.io.readers import read_file
from read_fixtures import ENDS, RR, matlab, numpy_file, read

MS = np.array(RR)


def npz(**arrays):
    np.savez_compressed(stream := io.BytesIO(), **arrays)
    return stream.getvalue()


SAME = {
    "integers": numpy_file(MS),
    "float32 seconds": numpy_file((MS / 1000).astype(np.float32)),
    "big-endian": numpy_file(MS.astype(">u2")),
    "a row": numpy_file(MS[None]),
    "times": numpy_file(np.append(0, ENDS) / 1000),
    "two columns": numpy_file(np.c_[ENDS, RR] / 1000),
    "two rows": numpy_file(np.array([ENDS, RR]) / 1000),
    "fields": numpy_file(np.rec.fromarrays([ENDS, RR], names="t,rr")),
    "npz": npz(rr_ms=MS, ecg=np.zeros(99)),
    "MATLAB": matlab(x=MS / 1000, fs=250, who="Ann"),
    "MATLAB, by name": matlab(RR=MS[:, None], RR_time=ENDS, HR=60000 / MS),
    "MATLAB, a struct": matlab(Res={"HRV": {"RR": MS / 1000, "T": ENDS}}),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", SAME)
def test_arrays_give_the_same_recording(tmp_path, form):
    recording = read(tmp_path, SAME[form])
    assert (recording.ms.tolist(), recording.gaps) == (RR, 0)


def test_column_chooses_a_variable(tmp_path):
    content = matlab(a=MS + 1, b=MS)
    assert read(tmp_path, content, column="B").ms.tolist() == RR
    with pytest.raises(InputError, match=r"variables a, b.*--column"):
        read(tmp_path, content)


def test_a_worker_of_a_pool_reads_matlab_files_and_survives_one_that_crashes_scipy(tmp_path):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        (tmp_path / "a.mat").write_bytes(REFUSED["or damaged"])
        with pytest.raises(InputError, match="damaged"):
            pool.apply_async(read_file, (tmp_path / "a.mat", ReadOptions())).get(120)
        (tmp_path / "a.mat").write_bytes(matlab(RR=MS))
        (recording,) = pool.apply(read_file, (tmp_path / "a.mat", ReadOptions()))
    assert recording.ms.tolist() == RR


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_nothing_is_unpickled(tmp_path):
    objects = np.array([Trap(tmp_path / "sprung")])
    for content in (numpy_file(objects), npz(rr=objects), pickle.dumps(objects)):
        with pytest.raises(InputError, match="never opened"):
            read(tmp_path, content)
    assert not (tmp_path / "sprung").exists()


DICOM = bytes(128) + b"DICM" + bytes(99)
REFUSED = {
    "cut short": numpy_file(MS)[:-9],
    "cut short or damaged": matlab(RR=MS)[:-9],
    "or damaged": matlab(RR=MS).replace(b"\x0c\0\0\0\xc0", b"\0\0\0\0\xc0"),  # crashes SciPy
    "no series": numpy_file(np.array(["a", "b"])),
    "far too large": numpy_file(np.append(MS, np.inf)),
    "'HR' is not recognised": matlab(HR=60000 / MS),
    "-v7": b"MATLAB 7.3".ljust(126) + b"IM",
    "DICOM.*EDF or CSV": DICOM,
    "ISHNE annotation": b"ANN  1.0" + bytes(99),
    "Apple Health": '<?xml version="1.0"?>\n<!DOCTYPE HealthData [\n',
    "TCX or GPX": '<?xml version="1.0"?>\n<TrainingCenterDatabase>',
    "JSON.*CSV": '[\n {"rr": 812},\n {"rr": 845}\n]',
    "a JSON": '\ufeff{"rr": [812, 845, 790]}',
    "FASTQ.*FASTA": "@read 1\nACGT\n+\nIIII\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(tmp_path, message):
    with pytest.raises(InputError, match=rf"a\.txt: .*{message}"):
        read(tmp_path, REFUSED[message])


def test_a_known_format_is_named_even_past_the_limit(tmp_path):
    with (tmp_path / "a.dcm").open("wb") as stream:
        stream.write(DICOM)
        stream.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="DICOM"):
        read_file(tmp_path / "a.dcm", ReadOptions())
