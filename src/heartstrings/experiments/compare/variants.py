"""Putting the results of an experiment's variants together."""

from collections.abc import Collection, Mapping

import pandas as pd

from heartstrings.experiments.context import Results


def stacked(by_variant: Mapping[str, Results], roles: Collection[str]) -> Results:
    """The tables of these roles hold every variant; the others are those of the first."""
    results = dict(next(iter(by_variant.values())))
    if "" in by_variant:  # nothing is varied
        return results
    for role in results.keys() & roles:
        tables = [own[role].assign(variant=name) for name, own in by_variant.items()]
        table = pd.concat(tables, ignore_index=True)
        results[role] = table[["variant", *table.columns.drop("variant")]]
    return results
