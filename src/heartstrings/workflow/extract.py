"""The rules `extract` and `segment`, which fill the cache from a batch of files.

They only share out the work: `select_members` reads what the cache lacks, and reports all faults.
"""

import contextlib

from pydantic import Json

from heartstrings.core.errors import InputError
from heartstrings.preprocess.cache import Cache
from heartstrings.study.inputs import StudyInputs, dataset_of
from heartstrings.study.load import Request, load_study


def extract(request: Json[Request], batch: str) -> None:
    """Read a batch of files into the cache."""
    study_inputs = StudyInputs(load_study(request))
    study_inputs.extracted(
        dataset_of(batch), study_inputs.files_of(batch), Cache(study_inputs.study.work)
    )


def segment(request: Json[Request], batch: str) -> None:
    """Cache the beats that each selection keeps of a batch's records."""
    study_inputs, dataset = StudyInputs(load_study(request)), dataset_of(batch)
    selections, cache = study_inputs.selections(dataset), Cache(study_inputs.study.work)
    for extracted in study_inputs.extracted(dataset, study_inputs.files_of(batch), cache):
        for record in extracted.records:
            for selection in selections:
                with contextlib.suppress(InputError):  # reported later, if the record is used
                    cache.kept(record, selection)
