import json
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from analysis.notes import InputError
from analysis.stats import Predictor, regress

pytestmark = pytest.mark.filterwarnings("error")

GROUP = {"kind": "categorical", "column": "group"}
TERMS = ["a", {"kind": "log", "column": "b"}, GROUP, {"kind": "interaction", "terms": ["a", GROUP]}]
POINT = {"a": 2.5, "b": 3.0, "group": "z"}


@pytest.mark.parametrize(("log", "response", "undo"), [(False, "y", float), (True, "np.log(y)", np.exp)])
def test_a_stored_predictor_agrees_with_statsmodels(synthetic, assert_plain, log, response, undo):
    made = regress(synthetic, response="y", terms=TERMS, log_response=log).predictor
    stored = Predictor.from_json(json.loads(json.dumps(asdict(made))))
    assert stored == made
    reference = smf.ols(f"{response} ~ a * group + np.log(b)", synthetic).fit()
    row = reference.get_prediction(pd.DataFrame([POINT])).summary_frame(alpha=0.1).iloc[0]
    e = stored.predict(POINT, confidence=0.9)
    expected = row[["mean", "obs_ci_lower", "obs_ci_upper", "mean_ci_lower", "mean_ci_upper"]]
    assert [e.value, e.low, e.high, e.mean_low, e.mean_high] == pytest.approx(list(map(undo, expected)))
    assert [note.code for note in e.notes] == (["median"] if log else [])
    assert_plain(e)


@pytest.mark.parametrize(
    ("a", "b", "codes"),
    [
        (3, 3.2, []),
        (5.1, 5, ["extrapolation"]),
        (1.5, 4.5, ["hidden_extrapolation"]),
        (-9, -9, ["extrapolation", "extrapolation", "not_positive"]),
    ],
)
def test_extrapolation(synthetic, a, b, codes):
    # b follows a closely, so the corners of their ranges were never tested.
    table = synthetic.assign(b=synthetic.a + 0.1 * synthetic.b)
    predictor = regress(table, response="y", terms=["a", "b"]).predictor
    notes = predictor.predict({"a": a, "b": b}).notes
    assert [note.code for note in notes] == codes


def test_no_tested_specimen_is_an_extrapolation(synthetic):
    predictor = regress(synthetic, response="y", terms=TERMS).predictor
    assert {predictor.predict(row).notes for row in synthetic.to_dict("records")} == {()}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"a": None}, "Give a value for a"),
        ({"a": "nan"}, "a must be a number"),
        ({"b": 0}, "b must be above zero"),
        ({"group": "w"}, "“w” is not one of x, y, z"),
        ({"a": 1e300}, "too far from the data"),
    ],
)
def test_bad_values(synthetic, change, words):
    with pytest.raises(InputError, match=words):
        regress(synthetic, response="y", terms=TERMS).predictor.predict(POINT | change)
