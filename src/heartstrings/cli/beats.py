"""The command `heartstrings beats`."""

import argparse
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from heartstrings.cli.flags import add_file_flags, add_paths, command_cache, file_options
from heartstrings.core.atomic import write_bytes, write_text
from heartstrings.core.console import say
from heartstrings.core.errors import InputError, file_error, record_error
from heartstrings.core.notices import setting
from heartstrings.core.records import RecordInfo, Recording
from heartstrings.io.ids import record_id
from heartstrings.io.options import ReadOptions
from heartstrings.io.signals.annotations import ANNOTATOR, annotation_bytes, header_text
from heartstrings.io.tables import table_text
from heartstrings.io.wfdb import annotation_files
from heartstrings.preprocess.segments import END, START
from heartstrings.study.sources import Source


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_paths(parser)
    text = (
        "also write each record's beats into this folder, as WFDB annotations "
        f"(NAME.{ANNOTATOR}). If such a file is put beside its ECG, it is used instead of "
        "detection, with any corrections made to it"
    )
    parser.add_argument("--save", type=Path, metavar="DIR", help=text)
    add_file_flags(parser)


def main(arguments: argparse.Namespace) -> None:
    """Print the time and the label of each beat, and save them if that is asked for."""
    with command_cache() as cache:
        infos = Source(arguments.paths, file_options(arguments)).usable_records(cache)
        recordings = [
            record for record in map(cache.record, infos) if isinstance(record, Recording)
        ]
    if sequence := next((info for info in infos if info.is_sequence), None):
        raise InputError(f"'{sequence.id}' is a sequence, and has no beats. Exclude it.")
    for info, recording in zip(infos, recordings, strict=True):
        if info.reading.is_detected:
            say(
                f"{info.id}: {recording.beats:,} beats in the channel '{info.reading.column}' "
                f"({info.reading.unit_reason}); {recording.usable_share:.1%} of it is usable."
            )
    if arguments.save:
        _save(infos, recordings, arguments.save)
    for number, recording in enumerate(recordings):
        beats = recording.to_beats()
        columns = {
            "record": recording.id,
            # As text, since a table's usual number of digits is too few for a long recording.
            "time_s": [f"{seconds:.6f}".removesuffix("00") for seconds in beats.ticks / beats.rate],
            "label": beats.labels.astype(str),
        }
        text = table_text(pd.DataFrame(columns))
        print(text.partition("\n")[2] if number else text, end="")


def _save(infos: Sequence[RecordInfo], recordings: Sequence[Recording], folder: Path) -> None:
    """Write annotations that are named after the records' files, once all are known to be new."""
    sources = [folder / Path(info.metadata.get("file") or f"{info.id}.hea").name for info in infos]
    targets = [folder / f"{record_id(source)}.{ANNOTATOR}" for source in sources]
    for info, target in zip(infos, targets, strict=True):
        if info.metadata.keys() & {START, END}:
            problem = (
                "is only part of a file, and annotations describe a whole file. Name the file "
                "itself."
            )
            raise record_error(info.id, problem, "part_saved")
        if targets.count(target) > 1:
            raise file_error(
                target, "would be written for several records. Save one folder at a time."
            )
        if target.exists():
            problem = "exists already, and may hold corrections. Move it, or choose another folder."
            raise file_error(target, problem)
    for recording, source, target in zip(recordings, sources, targets, strict=True):
        write_bytes(target, annotation_bytes(recording))
        # Beside its ECG it needs no header, which in a folder would take the ECG's place.
        if not source.exists() and not (header := target.with_suffix(".hea")).exists():
            write_text(header, header_text(target.stem, recording))
        has_others = len(annotation_files(source, ReadOptions())) > 1
        choice = (
            f" The record has other annotation files: set {setting('annotator', ANNOTATOR)} to "
            "use it."
        )
        say(f"Wrote {target}.{choice if has_others else ''}")
