"""The rules `extract` and `segment`, which fill the cache from a batch of files.

They only share out the work: `select` reads whatever the cache lacks, and tells all the faults.
"""

import contextlib

from pydantic import Json

from heartstrings.core.errors import InputError
from heartstrings.preprocess.cache import Cache
from heartstrings.study.load import Request, load_study
from heartstrings.study.survey import StudyInputs, dataset_of


def extract(request: Json[Request], batch: str) -> None:
    survey = StudyInputs(load_study(request))
    survey.extracted(dataset_of(batch), survey.files_of(batch), Cache(survey.study.work))


def segment(request: Json[Request], batch: str) -> None:
    survey, dataset = StudyInputs(load_study(request)), dataset_of(batch)
    selections, cache = survey.selections(dataset), Cache(survey.study.work)
    for extracted in survey.extracted(dataset, survey.files_of(batch), cache):
        for record in extracted.records:
            for selection in selections:
                with contextlib.suppress(InputError):  # `select` tells it, if the record is used
                    cache.kept(record, selection)
