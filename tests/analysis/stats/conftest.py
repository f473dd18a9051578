import dataclasses
import json

import numpy as np
import pandas as pd
import pytest

from analysis.notes import Note
from tests.support.sources import published


@pytest.fixture
def beams():
    """Montesdeoca López (2022), Table 3.10."""
    return published("montesdeoca-2022/regression_input.csv").set_index("beam")


@pytest.fixture
def synthetic():
    """Synthetic: y depends on a, a², the group and a × b, and not on noise."""
    random = np.random.default_rng(7)
    table = pd.DataFrame(random.uniform(1, 5, (40, 3)), columns=["a", "b", "noise"])
    table["group"] = ["x", "y", "z", "y"] * 10
    shift = table.group.map({"x": 0.0, "y": 1.5, "z": -1.0})
    table["y"] = 9 + 0.6 * table.a**2 + 0.5 * table.a * table.b + shift + random.normal(0, 1, 40)
    return table.set_axis([f"S{i}" for i in range(1, 41)])


@pytest.fixture
def assert_plain():
    """Checks that a result holds only what JSON can, and that every note can be worded."""

    def check(value):
        if isinstance(value, Note):
            json.dumps(value.as_json(), allow_nan=False)
        elif dataclasses.is_dataclass(value):
            check(tuple(vars(value).values()))
        elif type(value) is dict:
            check((*value, *value.values()))
        elif type(value) is tuple:
            for item in value:
                check(item)
        else:
            assert type(value) in (int, float, str, bool, type(None)), repr(value)
            json.dumps(value, allow_nan=False)

    return check
