"""What is known of a study before any job: its settings, its files, and their batches."""

import contextlib
from dataclasses import dataclass, field, replace
from pathlib import Path

from heartstrings.config.faults import Faults
from heartstrings.config.study import Study
from heartstrings.fingerprints import digest, file_hash
from heartstrings.messages import collected_warnings
from heartstrings.pipeline.extract import content_hashes
from heartstrings.pipeline.fetched import outcomes_of
from heartstrings.pipeline.input_files import InputFile, Inventory, inventory_of
from heartstrings.pipeline.members import is_excluded
from heartstrings.read.files import may_hold_several
from heartstrings.resources import Needs, for_reading
from heartstrings.segment.cut import Cut

_BATCH, _MOST_BATCHES = 100, 16
_DOWNLOADED_BYTES = 500_000_000


@dataclass
class Survey:
    """It only reads, and a dataset's sheet only when it is asked about."""

    study: Study
    faults: Faults = field(default_factory=Faults)
    warnings: list[str] = field(default_factory=list)
    _inventories: dict[str, Inventory] = field(default_factory=dict)

    def inventory(self, name: str) -> Inventory:
        if name not in self._inventories:
            dataset = self.study.datasets[name]
            fetched = outcomes_of(self.study).get(name) if dataset.service else None
            with collected_warnings() as noted:
                inventory = inventory_of(name, dataset, self.faults, fetched)
            files = [self._marked(name, file) for file in inventory.files]
            self._inventories[name] = replace(inventory, files=files)
            self.warnings += noted
        return self._inventories[name]

    def _marked(self, dataset: str, file: InputFile) -> InputFile:
        """Without a sheet to say so, a file of sequences may hold more than the one of its name."""
        if not is_excluded(list(self.study.experiments.values()), dataset, file.id, file.facts):
            return file
        settings = self.study.datasets[dataset]
        is_one = file.place or not may_hold_several(file.path, settings)
        return replace(file, is_excluded=bool(is_one) and not settings.simulate)

    def batches(self, name: str) -> dict[str, list[InputFile]]:
        """A download is one batch, since its size is not known beforehand."""
        files, size = self.inventory(name).files, min(self.study.block_size or _BATCH, _BATCH)
        if self.study.datasets[name].service:
            return {f"{name}@0": files}
        while size >= _BATCH and len(files) > _MOST_BATCHES * size:  # each job reads the sheet
            size *= 2
        return {f"{name}@{n // size}": files[n : n + size] for n in range(0, len(files), size)}

    def files_of(self, batch: str) -> list[InputFile]:
        return self.batches(dataset_of(batch)).get(batch, [])

    def cuts(self, name: str) -> list[Cut]:
        """Each way in which the study's experiments choose among this dataset's beats."""
        if self.study.datasets[name].has_no_beats:
            return []
        cuts = [
            variant.cut(segment).but(grid=None, length=None)
            for experiment in self.study.experiments.values()
            if name in experiment.datasets
            for variant in experiment.variants().values()
            for segment in variant.cut_segments()
        ]
        return [cut for cut in dict.fromkeys(cuts) if cut.drops_beats]

    def batch_hash(self, batch: str) -> str:
        """Of all that its records come from. Times would miss a file that was restored."""
        dataset = self.study.datasets[dataset_of(batch)]
        parts: list[object] = [dataset.read_options.model_dump()]
        if dataset.simulate:
            parts += [dataset.simulate.model_dump(), self.study.seed]
        elif dataset.service:  # the download is the job's input, and a sheet may give times
            parts += _hashes([dataset.sheet])
            parts += [
                rule.model_dump()
                for one in self.study.experiments.values()
                for rule in one.rules()
                if rule.exclude
            ]
        else:
            for file in self.files_of(batch):
                parts += [file.path, file.id, file.start, file.part, file.is_excluded]
                with contextlib.suppress(ValueError, OSError):  # `extract` tells what is wrong
                    parts += content_hashes(file, dataset)
        return digest(parts)

    def study_hash(self) -> str:
        files = [dataset.sheet for dataset in self.study.datasets.values()]
        files += [file for one in self.study.experiments.values() for file in one.named_files()]
        return digest([self.study.model_dump_json(), _hashes(files), self.warnings])

    def needs(self, batch: str) -> Needs:
        if not self.study.datasets[dataset_of(batch)].is_local:
            return for_reading(_DOWNLOADED_BYTES)
        paths = [file.path for file in self.files_of(batch) if file.path.is_file()]
        return for_reading(sum(path.stat().st_size for path in paths))


def dataset_of(batch: str) -> str:
    return batch.rpartition("@")[0]


def _hashes(files: list[str | None]) -> list[str]:
    return [file_hash(Path(file)) for file in files if file and Path(file).is_file()]
