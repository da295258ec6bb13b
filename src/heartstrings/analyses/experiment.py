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
from heartstrings.core.notices import setting
from heartstrings.core.settings import NAME_RULE, Derived, ExistingFile, Name, Settings, hinted
from heartstrings.measures.settings import Spectral
from heartstrings.preprocess.segments import STANDARD_SEGMENTS, Segment
from heartstrings.preprocess.selection import BeatSelection, Segmenting

SEED = 1
SIMULATED_LABEL = "simulated data"
"""The `label` of an experiment on simulated data."""
OVERVIEW_TITLE = "The recordings"
"""The `title` of the overview that every study of heartbeats is given."""
Stage = Literal["matrix", "classify", "tree", "analysis", "render"]
_FileName = Annotated[
    Literal[False] | Name,
    hinted(f"a file name without its extension, or false. A name has {NAME_RULE}"),
]
_Share = Annotated[float, hinted("a proportion below 1, such as 0.05 for 5 %", ge=0, lt=1)]
_SUFFIXES = {
    "table": (".tsv",), "data": (".tsv",), "arrays": ("",), "newick": (".newick",),
    "phylip": (".phy",), "figure": (".png", ".svg"), "page": (".html",),
}  # fmt: skip


class OutputSpec(Settings):
    """An output as its kind declares it, by role, in outputs.yaml."""

    type: Literal["table", "data", "arrays", "newick", "phylip", "figure", "page"]
    """The report shows a table, and only links data. Arrays are for a later stage alone."""
    caption: str
    """A Jinja template, which is given `experiment`, and its covariates in words as `adjusted`."""
    title: str = ""
    """Its heading in the report; by default made from the role's name."""
    leads: bool = False
    """A figure that stands right below a study's answer."""
    is_bulky: bool = False
    """It holds the whole matrix as text, so a large study writes it only if it is wanted."""
    stage: Stage = "analysis"
    module: str = "figures"
    """The file that draws a figure. Each such file gets its own job, so that they run at once."""
    when: tuple[str, ...] = ()
    """Settings that must be set for it to be made."""
    named_as: str | None = None
    """The role whose file name it shares, as figure3.newick does."""


class Output(NamedTuple):
    """An output of one experiment, with the names of its files."""

    role: str
    declared: OutputSpec
    stored: tuple[str, ...]
    """Its name among the stored results, `<rule>/<name>/<file>`: one for each format."""
    published: tuple[str, ...]
    """Its names below `results`; none if the config leaves it out."""

    @classmethod
    def at(
        cls, role: str, declared: OutputSpec, folder: str, stem: str | None, pdf: bool
    ) -> "Output":
        """Name an output's files: stored in `folder`, and published as `stem` if there is one."""
        suffixes = _SUFFIXES[declared.type] + (".pdf",) * (pdf and declared.type == "figure")
        published = tuple(stem + suffix for suffix in suffixes) if stem else ()
        return cls(role, declared, tuple(f"{folder}/{role}{end}" for end in suffixes), published)


@functools.cache
def roles_of(kind: str) -> dict[str, OutputSpec]:
    """Return the outputs that a kind declares, by role."""
    text = (Path(__file__).parent / kind / "outputs.yaml").read_bytes()
    roles = TypeAdapter(dict[str, OutputSpec]).validate_python(yaml.safe_load(text))
    return {
        name: role.replace(stage="render") if role.type in ("figure", "page") else role
        for name, role in roles.items()
    }


class Experiment(Spectral, Segmenting):
    """One entry of `experiments`: the settings that every kind has."""

    title: str = ""
    """The title shown; by default the experiment's name"""
    folder: Name = ""
    """The output subfolder; by default the experiment's name"""
    dataset: str | list[str] | None = None
    """One or several datasets; by default your only one"""
    group_by: str | None = None
    """The sheet's column of groups, by default `group`; or `dataset`"""
    groups: Groups = None
    """The groups to use, as a list or as names with rules; by default all"""
    max_artefacts: _Share | None = None
    """Exclude recordings whose segment has a higher proportion of artefacts"""
    stand_in: str | None = None
    """A label for every table and figure"""
    outputs: dict[str, _FileName] = {}
    """Output roles, each with a new file name or false to omit it"""
    published: dict[str, ExistingFile] | None = None
    """Output roles, each with a TSV file to show beside it in the report"""

    name: Derived[str] = "experiment"
    seed: Derived[int] = SEED
    pdf: Derived[bool] = False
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
    """Whether, without `groups`, its members are all the recordings that are available."""
    CHECKS_QUALITY: ClassVar[bool] = False
    """Whether a command or function warns of its recordings' quality, as the overview does."""
    VARIABLE: ClassVar[tuple[str, ...]] = ()
    """The keys that `vary` takes, in a kind that has it."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def kind(self) -> str:
        """The name of its kind, which is that of the folder that its class is in."""
        return type(self).__module__.split(".")[-2]

    @property
    def datasets(self) -> list[str]:
        """The names of the datasets that it takes records from."""
        defaults = self.dataset if isinstance(self.dataset, list) else [self.dataset or ""]
        names = [] if isinstance(self.groups, dict) else list(defaults)
        for group in self.rules():
            names += [group.dataset] if group.dataset else defaults
        return list(dict.fromkeys(names))

    def rules(self) -> list[Group]:
        """List the rules of its groups and test groups, where these are given as rules."""
        both = (self.groups, self.tested_groups())
        return [group for groups in both if isinstance(groups, dict) for group in groups.values()]

    def segment_named(self, name: str) -> Segment:
        """Return the definition of a segment, with its name filled in."""
        return self.segments[name].replace(name=name)

    def selection(self, segment: str | None = None) -> BeatSelection:
        """Return the settings that select a record's beats, in this segment or the default."""
        name = segment or self.segment
        return BeatSelection(
            **self.values_of(Segmenting), definition=self.segment_named(name)
        ).replace(segment=name)

    def rng(self, purpose: str) -> np.random.Generator:
        """Return a random stream for one purpose, so that no draw depends on earlier ones."""
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])

    def all_outputs(self) -> list[Output]:
        """List its outputs, even those that the config leaves out: a figure may need them."""
        outputs = []
        for role, declared in roles_of(self.kind).items():
            if not all(getattr(self, key) for key in declared.when):
                continue
            naming_role = role if role in self.outputs else declared.named_as or role
            default = naming_role if self.folder == self.name else f"{self.name}_{naming_role}"
            stem = f"{self.folder}/{self.outputs.get(naming_role) or default}"
            is_wanted = self.outputs.get(role) is not False and declared.type != "arrays"
            stage: str = declared.stage
            stage += f"/{self.render_job(declared.module)}" if stage == "render" else ""
            folder = f"{stage}/{self.name}"
            outputs.append(Output.at(role, declared, folder, stem if is_wanted else None, self.pdf))
        return outputs

    def wanted_outputs(self) -> list[Output]:
        """List the outputs that are published below `results`."""
        return [output for output in self.all_outputs() if output.published]

    def copies(self) -> dict[str, str]:
        """Map each of its files below `results` to its name among the stored results."""
        pairs = (zip(out.published, out.stored, strict=True) for out in self.wanted_outputs())
        return dict(itertools.chain(*pairs))

    def stages(self) -> list[Stage]:
        """List the stages that write its tables."""
        stages = {output.declared.stage for output in self.all_outputs()}
        return sorted(stages - {"render"})

    def drawing_modules(self) -> list[str]:
        """List the modules that draw its published figures and pages."""
        wanted = (output.declared for output in self.wanted_outputs())
        return sorted({declared.module for declared in wanted if declared.stage == "render"})

    def render_job(self, module: str) -> str:
        """Return the name of the job in which a module draws for its folder."""
        return self.folder if module == "figures" else f"{self.folder}@{module}"

    # A kind may override what follows.

    @property
    def is_phylogeny(self) -> bool:
        """Whether it builds a tree and classifies nothing, and so can do without a whole group."""
        return False

    def variants(self) -> dict[str, Self]:
        """Return the experiment under each combination of its varied settings, by name."""
        return {"": self}

    def without_variants(self) -> Self:
        """Return the experiment with its present settings as its only variant."""
        return self

    def tested_groups(self) -> Groups:
        """Return the test groups, which are kept apart from the members."""
        return None

    def used_segments(self) -> list[str]:
        """List the segments that its members' beats are selected from."""
        return [self.segment, *(group.segment for group in self.rules() if group.segment)]

    def named_segments(self) -> list[str]:
        """List the segments that any of its variants names."""
        return [name for variant in self.variants().values() for name in variant.used_segments()]

    def named_files(self) -> list[str]:
        """List the files that its settings name."""
        return list((self.published or {}).values())

    def named_columns(self) -> list[str]:
        """List the columns of the sheet, or of the files' metadata, that its settings name."""
        filtered = [column for group in self.rules() for column in group.where]
        return [*filtered, self.group_by] if self.group_by else filtered

    def unused_by(self, stage: Stage) -> set[str]:
        """Return the keys whose change does not make this stage run again."""
        return {"title", "folder", "outputs", "pdf", "published"}

    def resources(self, stage: Stage, size: Size) -> Resources:
        """Estimate what one of its stages needs for an input of this size."""
        return for_records(size)

    def for_members(self, members: Sequence[Member]) -> Self:
        """Return the experiment with its `auto` settings decided for these members."""
        return self

    def size_faults(self, sizes: Mapping[str, int]) -> Iterator[str]:
        """Yield the faults in some groups' numbers of subjects, which the config alone may give."""
        yield from ()

    def takes_sequences(self) -> bool:
        """Return whether its members may be DNA, protein, text or bytes."""
        return False

    def member_faults(self, members: Sequence[Member]) -> Iterator[str]:
        """Yield the reasons why it cannot run on these members."""
        if self.frequency_bands != sorted(set(self.frequency_bands)):
            yield f"the edges in {setting('frequency_bands')} must rise. Start with the lowest."
        sequences = [m.name for m in members if m.record.key and m.record.is_sequence]
        if sequences and not self.takes_sequences():
            yield (
                f"'{sequences[0]}' is a sequence, and this needs RR intervals. For sequences, use "
                "a string metric such as lz, and in a study `kind: compare`."
            )

    def resolved(self, members: Sequence[Member], lengths: Sequence[Sequence[int]]) -> Self:
        """Fill in what depends on the members. `lengths` holds their lengths for each variant."""
        length = min(map(min, lengths)) if self.length == "shortest" else self.length
        return self.replace(length=length, has_groups=len({member.group for member in members}) > 1)


ExperimentT = TypeVar("ExperimentT", bound=Experiment)
