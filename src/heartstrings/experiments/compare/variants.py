"""Putting the results of an experiment's variants together."""

from collections.abc import Collection, Mapping

import pandas as pd

from heartstrings.experiments.context import Results


def stacked(by_variant: Mapping[str, Results], roles: Collection[str]) -> Results:
    """The tables of these roles hold every variant; the others are those of the first."""
    name, first = next(iter(by_variant.items()))
    results = dict(first)
    for role in roles if name else ():
        if role in first:
            tables = [own[role].assign(variant=variant) for variant, own in by_variant.items()]
            table = pd.concat(tables, ignore_index=True)
            results[role] = table[["variant", *table.columns.drop("variant")]]
    return results
