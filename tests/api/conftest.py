import numpy as np
import pytest

import heartstrings
from heartstrings.io.simulation import simulate_heart


@pytest.fixture(scope="session")
def records():
    """Simulated, in two groups that are easy to tell apart, and with artefacts but no labels."""
    made = []
    for place in range(8):
        group, variability = [("control", 1.2), ("patient", 0.35)][place % 2]
        rng = np.random.default_rng(place)
        ms = simulate_heart("", rng, 0.6, 1000, variability, 0.01).ms[:1900]
        facts = {"group": group, "age": 30 + 7 * place % 11}
        made.append(heartstrings.from_intervals(ms, f"sim_{place}", facts=facts))
    return made


@pytest.fixture(scope="session")
def groups(records):
    return [record.facts["group"] for record in records]
