"""From a study and its catalog to the members of each experiment, all checked."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from heartstrings.config.faults import Faults, raise_problems
from heartstrings.config.resolve import data_label
from heartstrings.config.study import Study
from heartstrings.errors import InputError, file_error
from heartstrings.experiments.experiment import Experiment
from heartstrings.pipeline import checks
from heartstrings.pipeline.lengths import Lengths, settle_lengths
from heartstrings.pipeline.members import Catalog, Member, select_members
from heartstrings.read.text.decoding import decode, read_bytes
from heartstrings.simulate.cohorts import true_newick
from heartstrings.tree.newick import splits_of_newick


@dataclass(frozen=True)
class Planned:
    experiment: Experiment
    members: list[Member]
    tested: list[Member] = field(default_factory=list)

    def distance_variants(self) -> list[Experiment]:
        if self.experiment.kind == "selection":
            return [self.experiment.but(coding=coding) for coding in self.experiment["codings"]]
        return (
            list(self.experiment.variants().values()) if self.experiment.kind == "compare" else []
        )


def plan_experiments(study: Study, catalog: Catalog, faults: Faults) -> dict[str, Planned]:
    """Those whose datasets are all in the catalog. Of the others, only the config is checked."""
    planned: dict[str, Planned] = {}
    lengths = Lengths(study.folders.records)
    for name, experiment in study.experiments.items():
        keys = ("experiments", name)
        try:
            if experiment.kind == "overview" and not experiment["groups"]:
                one = _overview(study, experiment, catalog)
                planned |= {name: one} if one.members else {}
                continue
            if not all(catalog.get(dataset) for dataset in experiment.datasets):
                raise_problems(checks.size_faults(experiment, checks.stated_sizes(experiment)))
                continue
            members, tested = (
                select_members(experiment, catalog, key) for key in ("groups", "test_groups")
            )
            raise_problems(checks.member_faults(experiment, members, tested))
            one = _with_files(study, Planned(experiment, members, tested))
            if all(member.entry.key for member in (*members, *tested)):
                settled = settle_lengths(one.experiment, [*members, *tested], lengths)
                planned[name] = replace(one, experiment=settled)
        except InputError as error:
            faults.add(keys, error)
    return planned


def _overview(study: Study, experiment: Experiment, catalog: Catalog) -> Planned:
    """Whichever recordings there are."""
    entries = [e for name in experiment.datasets for e in catalog.get(name, ()) if e.sampling_hz]
    is_unique = len({entry.id for entry in entries}) == len(entries)
    members = [Member(e, e.id if is_unique else f"{e.id}:{e.dataset}", e.dataset) for e in entries]
    label = data_label(
        experiment["stand_in"], [study["datasets"][entry.dataset] for entry in entries]
    )
    return Planned(experiment.but(label=label), members)


def _with_files(study: Study, one: Planned) -> Planned:
    """Copy in the files that the experiment names, so that a change to them outdates it."""
    experiment = one.experiment
    for key, copy in (("reference_tree", "reference_text"), ("compare_with", "compare_text")):
        if (file := experiment.settings.get(key)) and Path(file).is_file():
            experiment = experiment.but(**{copy: decode(read_bytes(Path(file)), Path(file))})
    if "reference_text" in experiment.settings:
        try:
            splits_of_newick(experiment["reference_text"], [member.name for member in one.members])
        except InputError as error:
            raise file_error(experiment["reference_tree"], str(error)) from None
    elif len(experiment.datasets) == 1:
        simulated = study["datasets"][experiment.datasets[0]].get("simulate", {})
        if simulated.get("model") == "genome":
            experiment = experiment.but(reference_text=true_newick(simulated))
    return replace(one, experiment=experiment)
