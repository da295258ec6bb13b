"""Formats that are known but not read: what each is, and what to do with it."""

import re
from pathlib import Path

from heartstrings.core.errors import no_recording

_DETECT = "Detect the beats first, with Kubios or NeuroKit2 say, and export the RR intervals."
_EXPORT = "Export the RR intervals as CSV, or one on each line."
_APPLE = (
    "an Apple Health export. It holds only scattered minutes of beats, and no continuous series. "
    "Record with a chest strap or an ECG."
)
_BINARY = {
    rb"0 {7}[ -~]{160}\d\d\D\d\d\D": f"an EDF file of waveforms. {_DETECT}",
    rb"\xffBIOSEMI": f"a BDF file of waveforms. {_DETECT}",
    rb"ISHNE1\.0": f"an ISHNE Holter ECG. {_DETECT}",
    rb"ANN  1\.0": f"an ISHNE annotation file. {_EXPORT}",
    rb".{128}DICM": f"a DICOM file. {_DETECT}",
    rb"\x89HDF": f"an HDF5 file. {_EXPORT}",
    rb"PAR1|ARROW1": f"a Parquet or Arrow table. {_EXPORT}",
    rb"SQLite format": f"an SQLite database. {_EXPORT}",
    rb"\x80[\x02-\x05][\x95\]}(c]": f"a Python pickle, which is never opened. {_EXPORT}",
    rb"%PDF": f"a PDF document. {_EXPORT}",
    rb"BAM\x01|CRAM": "a BAM or CRAM file of reads. Give assembled sequences as FASTA.",
    rb"PK.{28}apple_health_export": _APPLE,
}
_TEXT = {
    r"<.*?(HealthData|HKQuantity)": _APPLE,
    r"<.{0,300}?<(TrainingCenterDatabase|gpx)\b": "a TCX or GPX track, which holds heart rate and "
    "no RR intervals. Export the original FIT file.",
    r"<(!doctype|html|\?xml)": "a web page or XML, not data. Download or export it again.",
    r'\{\s*"|\[\s*\{': f"a JSON file. {_EXPORT}",
    r"@[^\n]*\n[a-z]+\n\+": "a FASTQ file of reads. Assemble them, and give the result as FASTA.",
    r"version https://git-lfs": "a Git LFS pointer, not the data. Run `git lfs pull`.",
}


def refuse_known_format(opening: bytes, path: Path) -> None:
    refuse_known_binary(opening, path)
    refuse_known_text(opening.decode("utf-8-sig", "replace"), path)


def refuse_known_binary(content: bytes, path: Path) -> None:
    for start, what in _BINARY.items():
        if re.match(start, content[:300], re.DOTALL):
            raise no_recording(path, f"is {what}")


def refuse_known_text(text: str, path: Path) -> None:
    for start, what in _TEXT.items():
        if re.match(start, text[:100_000].lstrip(), re.IGNORECASE | re.DOTALL):
            raise no_recording(path, f"is {what}")
