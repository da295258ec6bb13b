"""Where the tests and the benchmarks find public data. See docs/validation/public_data.md.

They look in the folder that HEARTSTRINGS_SHARED names, or else in `shared` beside the clone, and
then in `downloads`, where `./run fetch` puts the papers' data.
"""

import os
import sys
from pathlib import Path
from typing import NamedTuple

import yaml

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("HEARTSTRINGS_SHARED") or ROOT.parent / "shared").absolute()
DATA, DOWNLOADS = SHARED / "data", ROOT / "downloads"
MIRROR = DATA / "mirror" if (DATA / "mirror").is_dir() else DOWNLOADS
"""The papers' data. Both places lay out `physionet` alike, but only a mirror packs `ncbi`."""
_DATASETS = yaml.safe_load((ROOT / "config" / "config.yaml").read_text("utf-8"))["datasets"]


class Source(NamedTuple):
    name: str
    folder: Path
    patterns: tuple[str, ...]
    """Each must match a file, or the data count as absent."""
    cure: str

    @property
    def is_there(self) -> bool:
        return all(any(self.folder.glob(pattern)) for pattern in self.patterns)

    @property
    def complaint(self) -> str:
        return f"{self.folder} lacks {self.name}. {self.cure}"


def require(*sources: Source) -> None:
    """End a benchmark, with all that it lacks and where to get it."""
    if complaints := [source.complaint for source in sources if not source.is_there]:
        sys.exit("\n".join(complaints))


def _database(name: str, annotator: str, cure: str) -> Source:
    """All of its records, since a download that was cut short would give other figures."""
    folders = [top / "physionet" / name / "1.0.0" for top in (MIRROR, DATA / "extra_mirror")]
    folder = next(filter(Path.is_dir, folders), DOWNLOADS / "physionet" / name / "1.0.0")
    records = (folder / "RECORDS").read_text().split() if (folder / "RECORDS").is_file() else []
    files = [f"{record}.{ending}" for record in records for ending in ("hea", annotator)]
    return Source(f"PhysioNet's {name}", folder, ("RECORDS", *files), cure)


def _sequences(name: str, dataset: str) -> Source:
    files = tuple(f"{accession}.fasta*" for accession in _DATASETS[dataset]["ncbi"])
    return Source(name, MIRROR / "ncbi", files, _FETCH)


def sequence_files(source: Source) -> list[Path]:
    return [min(source.folder.glob(pattern)) for pattern in source.patterns]


def _published(name: str, place: str, origin: str, *patterns: str) -> Source:
    cure = f"Get it from {origin}; docs/validation/public_data.md gives the layout."
    return Source(name, DATA / place, patterns, f"{cure} HEARTSTRINGS_SHARED names the top folder.")


_FETCH = "Run `./run fetch` in the clone to get it."
DATABASES = {
    name: _database(name, dataset["annotator"], _FETCH)
    for name, dataset in _DATASETS.items()
    if "physionet" in dataset
}
GENOMES = _sequences("the seven genomes", "genomes")
MAMMALS = _sequences("the mammals' mitochondria", "mammals")
FISH = _sequences("the fish mitochondria", "fish")
MITDB = _database("mitdb", "atr", "docs/validation/public_data.md says how to fetch it.")

_HRA, _AFPROJECT = "github.com/mijatpaunovic/HRA", "github.com/afproject-org/afproject"
AGEING = _published("Autonomic Aging", "cohorts/ageing", _HRA, "subject-info.csv", "rr/*")
HEART_FAILURE = _published("the heart failure cohort", "cohorts/heart_failure", _HRA, "rr/*")
LTDB_14134 = _published(
    "ltdb's record 14134", "ecg/wfdb", "physionet.org/content/ltdb", "14134.hea", "14134.atr"
)
MMASH = _published(
    "MMASH", "cohorts/mmash", "physionet.org/content/mmash", "*/RR.csv*", "*/sleep.csv"
)
TILT = _published(
    "the tilt cohort",
    "cohorts/tilt",
    "github.com/Nabeel70/Sha-Lab-CSI-CVI-Replication",
    "*_rr.tsv",
    "*_posture_events.csv",
)
FEDERALIST = _published(
    "the Federalist Papers",
    "texts/federalist",
    "github.com/kosukeimai/qss",
    *(f"fp{number:02}.txt" for number in range(1, 86)),
)
SWISSTREE = _published("SwissTree", "phylogeny/swisstree", _AFPROJECT, "ST*")
FISH_TREE = _published("the fish reference tree", "phylogeny", _AFPROJECT, "fish_reference.newick")


def _signals(name: str, *records: str) -> Source:
    files = [f"{record}.{ending}" for record in records for ending in ("hea", "dat")]
    origin = f"physionet.org/content/{name}"
    return _published(f"the signals of {name}", f"ecg/physionet/{name}/1.0.0", origin, *files)


NOISE_STRESS = [f"{record}e{decibels}" for decibels in ("12", "06", "00") for record in (118, 119)]
MITDB_SIGNALS = _signals("mitdb", "100", "234")
NSTDB = _signals("nstdb", "em", *NOISE_STRESS)
WFDB_SAMPLES = _published(
    "wfdb's sample records", "ecg/wfdb", "github.com/MIT-LCP/wfdb-python", "041s.hea", "mixed*.hea"
)
ECG_DEVICES = _published(
    "the ECGs of devices", "ecg/devices", "the projects that read them", "faros_long.EDF", "*.acq"
)
