"""Where tests find published data and other laboratories' logs."""

import json
import os
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]


def published(name):
    """A table of a cited source, such as "quishpe-2020/shear_beams.csv"; see fixtures/README.md."""
    path = ROOT / "fixtures" / name
    return pd.read_csv(path if path.exists() else ROOT / "tests" / "reference" / name)


def real_log(name):
    """A real machine's export. These belong to others, so they live outside the repository."""
    folder = os.environ.get("LABDATA_TEST_LOGS")
    if not folder:
        pytest.skip("set LABDATA_TEST_LOGS to a folder of real machine logs")
    return Path(folder) / name


def real_tables():
    folder = os.environ.get("LABDATA_TEST_TABLES")
    if not folder:
        pytest.skip("set LABDATA_TEST_TABLES to a folder of real tables")
    return Path(folder)


def reference_answers(problem):
    """The published answers to a problem of tests/reference/statistics."""
    return json.loads((ROOT / "tests/reference/statistics/expected.json").read_text())[problem]


def quinlan():
    """Quinlan (1985), with a row for each of the 64 specimens."""
    wide = published("statistics/quinlan_wide.csv").rename(columns={"Run": "run"})
    table = wide.melt([name for name in wide if name[0] != "Y"], var_name="replicate", value_name="y")
    return table.set_axis(table.run.astype(str) + "-" + table.pop("replicate"))
