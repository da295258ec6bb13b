"""The rules `extract` and `segment`, which each take a batch of files."""

import contextlib
from pathlib import Path

from pydantic import Json, TypeAdapter

from heartstrings.atomic import read_json, write_bytes
from heartstrings.cache import Cache
from heartstrings.config.load import Request, load_study
from heartstrings.config.study import Study
from heartstrings.errors import InputError
from heartstrings.pipeline.extract import Extracted, extract_file, is_in_cache
from heartstrings.pipeline.input_files import InputFile
from heartstrings.pipeline.survey import Survey, dataset_of

_NOTES = TypeAdapter(dict[str, Extracted])


def extract(request: Json[Request], batch: str, output: Path) -> None:
    """A file that cannot be read is only noted, so that `select` can tell all faults together."""
    study = load_study(request)
    dataset, cache = study.datasets[dataset_of(batch)], Cache(study.work)
    files = Survey(study).files_of(batch)
    notes = {note_name(file): extract_file(file, dataset, study.seed, cache) for file in files}
    write_bytes(output, _NOTES.dump_json(notes, indent=1))


def segment(request: Json[Request], batch: str) -> None:
    study = load_study(request)
    cuts, cache = Survey(study).cuts(dataset_of(batch)), Cache(study.work)
    for extracted in notes_of(study, batch).values():
        for record in extracted.records:
            for cut in cuts:
                with contextlib.suppress(InputError):  # `select` tells it, if the record is used
                    cache.kept(record, cut)


def note_name(file: InputFile) -> str:
    return ascii((file.id, str(file.path)))


def notes_of(study: Study, batch: str) -> dict[str, Extracted]:
    return _NOTES.validate_python(read_json(study.work / "extract" / f"{batch}.json") or {})


def has_lost_records(study: Study, batch: str) -> bool:
    return not all(is_in_cache(note, Cache(study.work)) for note in notes_of(study, batch).values())
