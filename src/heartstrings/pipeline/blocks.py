"""Cutting the distances that a study needs into blocks, one for each job."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations_with_replacement, product

from heartstrings.experiments.measuring import Measuring
from heartstrings.pipeline.distances import Block, String, Task
from heartstrings.pipeline.jobs import Cohort
from heartstrings.pipeline.members import Catalog
from heartstrings.records import Reading, RecordInfo
from heartstrings.resources import Needs, Size, fastdtw_megabytes, for_pairs

# A block of short records is over in a moment, and a job's start would cost more than its work.
_SIDE, _SIDE_OF_SHORT, _SHORT = 250, 1000, 10_000


def plan_blocks(
    cohorts: Sequence[Cohort], catalog: Catalog, block_size: int | None
) -> dict[str, Block]:
    """A side is `block_size` records of one dataset, and a block is two sides.

    So every pair of records belongs to one job, however many experiments want it.
    """
    sizes = {name: block_size or _side_for(records) for name, records in catalog.items()}
    side_of = {
        (name, record.id): f"{name}@{place // sizes[name]}"
        for name, records in catalog.items()
        for place, record in enumerate(records)
    }
    small = {f"{name}@0" for name in catalog if len(catalog[name]) <= (block_size or _SIDE) // 4}
    blocks: dict[str, list[Task]] = defaultdict(list)
    for cohort in cohorts:
        for first, second, task in _tasks(cohort, side_of):
            # A small dataset is not worth a job for each side that it meets.
            tasks = blocks[f"{first}~{first if second in small else second}"]
            if not any(task.measures_as(other) for other in tasks):
                tasks.append(task)
    return {name: Block(tasks=tasks) for name, tasks in blocks.items()}


def _side_for(records: Sequence[RecordInfo]) -> int:
    is_short = sum(record.length for record in records) <= _SHORT * len(records)
    return _SIDE_OF_SHORT if is_short else _SIDE


def _tasks(cohort: Cohort, side_of: dict[tuple[str, str], str]) -> Iterator[tuple[str, str, Task]]:
    if not isinstance(cohort.experiment, Measuring):
        return
    for variant in cohort.experiment.measured():
        is_reference = variant.sole_references(cohort.everyone)
        sides: dict[str, list[String]] = defaultdict(list)
        references: dict[str, list[String]] = defaultdict(list)
        for place, member in enumerate(cohort.everyone):
            record = replace(member.record, facts={}, reading=Reading())
            own = references if is_reference is not None and is_reference[place] else sides
            own[side_of[record.dataset, record.id]].append(String(record, variant.recipe(member)))
        task = partial(Task, metric=variant.distance())
        if references:
            for first, second in product(sides, references):
                both = task(rows=sides[first], columns=references[second])
                yield min(first, second), max(first, second), both
        else:
            for first, second in combinations_with_replacement(sorted(sides), 2):
                columns = sides[second] if first != second else []
                yield first, second, task(rows=sides[first], columns=columns)


def block_needs(block: Block) -> Needs:
    steps, largest = 0, Size(0, 0, 0)
    for task in block.tasks:
        rows, columns = (
            list(map(_length, side)) for side in (task.rows, task.columns or task.rows)
        )
        steps += task.metric.steps(rows, columns)
        largest = Size(*map(max, largest, Size.of(rows + columns)))
    needs = for_pairs(largest, steps)
    radii = [task.metric.band or 0 for task in block.tasks if task.metric.name == "fastdtw"]
    return needs.plus(fastdtw_megabytes(largest, max(radii), needs.threads)) if radii else needs


def _length(string: String) -> int:
    most = string.recipe.cut.length
    return min(string.record.length, most) if isinstance(most, int) else string.record.length
