"""An experiment: the settings that every kind has, and the files that it writes."""

import functools
import itertools
import zlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, ClassVar, Literal, NamedTuple, Self, TypeVar

import numpy as np
import yaml
from pydantic import TypeAdapter, computed_field

from heartstrings.analyses.groups import Group, Groups, Member
from heartstrings.analyses.resources import Resources, Size, for_records
from heartstrings.core.settings import Derived, ExistingFile, Name, Settings, hinted
from heartstrings.preprocess.segments import STANDARD_SEGMENTS, Segment
from heartstrings.preprocess.selection import BeatSelection, Segmenting

# The files of an experiment. Its kind declares them by role, in outputs.yaml.

Stage = Literal["matrix", "classify", "tree", "analysis", "render"]
_SUFFIXES = {
    "table": (".tsv",), "data": (".tsv",), "arrays": ("",), "newick": (".newick",),
    "phylip": (".phy",), "figure": (".png", ".svg"), "page": (".html",),
}  # fmt: skip


class OutputSpec(Settings):
    type: Literal["table", "data", "arrays", "newick", "phylip", "figure", "page"]
    """The report shows a table, and only links data. Arrays are for a later stage alone."""
    caption: str
    title: str = ""
    """Its heading in the report; made from the role's name if left out."""
    leads: bool = False
    """A figure that stands right below a study's answer."""
    is_bulky: bool = False
    """It holds the whole matrix as text, so a large study writes it only if it is wanted."""
    stage: Stage = "analysis"
    when: tuple[str, ...] = ()
    """Settings that must be set for it to be made."""
    named_as: str | None = None
    """The role whose file name it shares, as figure3.newick does."""


class Output(NamedTuple):
    role: str
    declared: OutputSpec
    stored: tuple[str, ...]
    """Its name among the stored results, `<rule>/<name>/<file>`: one for each format."""
    published: tuple[str, ...]
    """Its names below `results`; none if the config leaves it out."""

    @classmethod
    def at(cls, role: str, declared: OutputSpec, folder: str, stem: str | None) -> "Output":
        suffixes = _SUFFIXES[declared.type]
        published = tuple(stem + suffix for suffix in suffixes) if stem else ()
        return cls(role, declared, tuple(f"{folder}/{role}{end}" for end in suffixes), published)


@functools.cache
def roles_of(kind: str) -> dict[str, OutputSpec]:
    text = (Path(__file__).parent / kind / "outputs.yaml").read_bytes()
    roles = TypeAdapter(dict[str, OutputSpec]).validate_python(yaml.safe_load(text))
    return {
        name: role.replace(stage="render") if role.type in ("figure", "page") else role
        for name, role in roles.items()
    }


# One entry of `experiments`: the settings that every kind has, and what a kind may override.

SEED = 1
_FileName = Annotated[Literal[False] | Name, hinted("a file name without its extension, or false")]
_Share = Annotated[float, hinted("a share below 1, such as 0.05 for 5 %", ge=0, lt=1)]


class Experiment(Segmenting):
    title: str = ""
    """For figures and the report; the experiment's name if left out"""
    folder: Name = ""
    """The folder below `results`; the experiment's name if left out"""
    dataset: str | list[str] | None = None
    """A name or a list of names; your only dataset if left out"""
    group_by: str | None = None
    """The sheet's column that gives the groups, `group` if left out; `dataset` groups by dataset"""
    groups: Groups = None
    """A list of that column's values, or names with rules; all if left out"""
    max_artefacts: _Share | None = None
    """Leave out the recordings in whose segment a greater share of intervals are artefacts"""
    stand_in: str | None = None
    """A note that labels every table and figure"""
    outputs: dict[str, _FileName] = {}
    """Output roles with other file names, or false to leave one out"""
    published: dict[str, ExistingFile] | None = None
    """Output roles with TSV files that the report shows beside them"""

    name: Derived[str] = "experiment"
    seed: Derived[int] = SEED
    segments: Derived[dict[str, Segment]] = STANDARD_SEGMENTS
    label: Derived[str] = ""
    """Says that the data is simulated or a stand-in."""
    simulated_tree: Derived[str | None] = None
    """In Newick format, if its genomes were evolved along one."""
    has_groups: Derived[bool] = True
    """Two or more. It is true until the members show otherwise."""
    missing: Derived[list[str]] = []
    """The ids of the records that a tree lacks because they could not be used."""

    TAKES_ANY_RECORDING: ClassVar[bool] = False
    """Without `groups`, its members are whichever recordings could be had."""
    VARIABLE: ClassVar[tuple[str, ...]] = ()
    """The keys that `vary` takes, in a kind that has it."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def kind(self) -> str:
        """The folder that its class is in."""
        return type(self).__module__.split(".")[-2]

    @property
    def datasets(self) -> list[str]:
        own = self.dataset if isinstance(self.dataset, list) else [self.dataset or ""]
        names = [] if isinstance(self.groups, dict) else list(own)
        for group in self.rules():
            names += [group.dataset] if group.dataset else own
        return list(dict.fromkeys(names))

    def rules(self) -> list[Group]:
        both = (self.groups, self.tested_groups())
        return [group for groups in both if isinstance(groups, dict) for group in groups.values()]

    def segment_named(self, name: str) -> Segment:
        return self.segments[name].replace(name=name)

    def selection(self, segment: str | None = None) -> BeatSelection:
        name = segment or self.segment
        return BeatSelection(
            **self.values_of(Segmenting), definition=self.segment_named(name)
        ).replace(segment=name)

    def rng(self, purpose: str) -> np.random.Generator:
        """A stream for one purpose, so that no draw depends on what was drawn before."""
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])

    def all_outputs(self) -> list[Output]:
        """With those that the config leaves out, since a figure may be drawn from them."""
        outputs = []
        for role, declared in roles_of(self.kind).items():
            if not all(getattr(self, key) for key in declared.when):
                continue
            leader = role if role in self.outputs else declared.named_as or role
            usual = leader if self.folder == self.name else f"{self.name}_{leader}"
            stem = f"{self.folder}/{self.outputs.get(leader) or usual}"
            is_wanted = self.outputs.get(role) is not False and declared.type != "arrays"
            stage = f"render/{self.folder}" if declared.stage == "render" else declared.stage
            outputs.append(
                Output.at(role, declared, f"{stage}/{self.name}", stem if is_wanted else None)
            )
        return outputs

    def wanted_outputs(self) -> list[Output]:
        return [output for output in self.all_outputs() if output.published]

    def copies(self) -> dict[str, str]:
        """Each of its files below `results`, with its name among the stored results."""
        pairs = (zip(one.published, one.stored, strict=True) for one in self.wanted_outputs())
        return dict(itertools.chain(*pairs))

    def stages(self) -> list[Stage]:
        """Those that write its tables."""
        stages = {output.declared.stage for output in self.all_outputs()}
        return sorted(stages - {"render"})

    @property
    def is_drawn(self) -> bool:
        return any(output.declared.stage == "render" for output in self.wanted_outputs())

    # A kind overrides those of the following that it needs.

    @property
    def is_phylogeny(self) -> bool:
        """Whether it builds a tree and classifies nothing, and so can do without a whole group."""
        return False

    def variants(self) -> dict[str, Self]:
        return {"": self}

    def tested_groups(self) -> Groups:
        """Groups that are kept apart from the members, to test on."""
        return None

    def used_segments(self) -> list[str]:
        """The segments that its members' recordings are cut to."""
        return [self.segment, *(group.segment for group in self.rules() if group.segment)]

    def named_segments(self) -> list[str]:
        return [name for variant in self.variants().values() for name in variant.used_segments()]

    def named_files(self) -> list[str]:
        return list((self.published or {}).values())

    def named_columns(self) -> list[str]:
        """Those of the sheet, or of the files' own facts, that its settings name."""
        filtered = [column for group in self.rules() for column in group.where]
        return [*filtered, self.group_by] if self.group_by else filtered

    def unused_by(self, stage: Stage) -> set[str]:
        """The keys whose change does not renew this stage."""
        return {"title", "folder", "outputs", "published"}

    def resources(self, stage: Stage, size: Size) -> Resources:
        return for_records(size)

    def for_members(self, members: Sequence[Member]) -> Self:
        """With what `auto` leaves open decided."""
        return self

    def size_faults(self, sizes: Mapping[str, int]) -> Iterator[str]:
        """`sizes` gives the subjects of some groups; it may come from the config alone."""
        yield from ()

    def takes_sequences(self) -> bool:
        """Return whether its members may be DNA, protein, text or bytes."""
        return False

    def member_faults(self, members: Sequence[Member]) -> Iterator[str]:
        sequences = [m.name for m in members if m.record.key and m.record.is_sequence]
        if sequences and not self.takes_sequences():
            yield (
                f"'{sequences[0]}' is a sequence, and this needs RR intervals. Sequences take only "
                "a metric for strings, such as lz, and in a study the kind compare."
            )

    def resolved(self, members: Sequence[Member], lengths: Sequence[Sequence[int]]) -> Self:
        """With what depends on the members filled in. `lengths` has theirs for each variant."""
        length = min(map(min, lengths)) if self.length == "shortest" else self.length
        return self.replace(length=length, has_groups=len({member.group for member in members}) > 1)


ExperimentT = TypeVar("ExperimentT", bound=Experiment)
