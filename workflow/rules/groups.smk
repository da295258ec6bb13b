# Which jobs go to Slurm together. Snakemake asks this only for a cluster or a dry run.

from heartstrings.grouping import LANES, groups_for_reading, groups_of_plan


def declared(groups):
    """Snakemake would split a group into the parts that files connect."""
    settings = workflow.group_settings
    settings.group_components = {
        **dict.fromkeys(groups.values(), len(groups)),
        **settings.group_components,
    }
    return groups


@functools.cache
def reading_groups():
    batches = [batch for name in STUDY.datasets for batch in SURVEY.batches(name)]
    return declared(groups_for_reading({batch: SURVEY.needs(batch) for batch in batches}))


@functools.cache
def planned_groups():
    return declared(groups_of_plan(stored_plan()))


def group_of(step):
    def group(wildcards):
        # Without that limit, a group would ask for the cores and memory of all its jobs at once.
        if not workflow.global_resources.get(LANES).value:
            return None
        if step in ("extract", "segment"):
            return reading_groups().get((step, wildcards.batch))
        plan()
        return planned_groups().get((step, wildcards[0] if wildcards else "summary"))

    return group
