# Which small jobs go to Slurm together. `heartstrings run` asks for that, and sizes the groups.

from heartstrings.workflow.grouping import groups_for_reading, groups_of_plan


@functools.cache
def reading_groups():
    study_inputs = run().inputs
    batches = [batch for name in STUDY.datasets for batch in study_inputs.batches(name)]
    return groups_for_reading({batch: study_inputs.resources(batch) for batch in batches})


@functools.cache
def planned_groups():
    return groups_of_plan(plan())


def group_of(rule_name):
    """Return a function that gives the group of each job of a rule, or None."""

    def group(wildcards):
        if not (IS_MAIN and config.get("group_small_jobs")):  # a node runs its jobs in turn
            return None
        if rule_name in ("extract", "segment"):
            return reading_groups().get((rule_name, wildcards.batch))
        return planned_groups().get((rule_name, planned(rule_name, wildcards).name))

    return group
