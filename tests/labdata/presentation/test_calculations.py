"""The beam is synthetic."""

from analysis.models import get_model, predict
from labdata.display.blocks import Cell, Facts, Notices, Table
from labdata.display.charts import Chart
from labdata.presentation.models.calculations import calculation_blocks, model_cell

BEAM = {"b_mm": 200, "h_mm": 600, "d_mm": 540, "fc_mpa": 30, "as_mm2": 500, "a_mm": 600, "plate_mm": 150}


def _of(blocks, kind):
    return [block for block in blocks if isinstance(block, kind)]


def test_a_result_comes_first_with_its_text_outputs_in_words_and_its_drawing():
    blocks = calculation_blocks(predict("stm1", BEAM | {"fy_mpa": 400}), 0, {"fc_mpa": "estimated"})
    # By hand: w_c = 200 kN/(0.85·30·200) = 39.2 mm, so V = 200 kN · (540 − 19.6)/600 = 173.5 kN.
    assert [fact.value for fact in blocks[0].facts[:2]] == ["173.5\u00a0kN", "Tie"]
    assert "Tie governs at V = 173 kN" in [trace.name for trace in _of(blocks, Chart)[0].traces]
    origins = {line[0]: line[-1] for line in _of(blocks, Table)[0].rows}
    assert origins["Cylinder strength"] == Cell("estimated", tone="warning")
    assert origins["Width"] == Cell("given")
    assert "ACI 318-11" in _of(blocks, Facts)[-1].facts[1].value


def test_without_a_result_the_reason_shows_and_no_step():
    blocks = calculation_blocks(predict("stm1", BEAM), 0, None)
    assert "Yield stress of the bars (fy_mpa) is not given." in _of(blocks, Notices)[0].texts
    assert _of(blocks, Table)[1].rows == []


def test_a_doubtful_model_is_marked_in_its_cell():
    assert model_cell(get_model("stm1")) == Cell("Strut and tie: one direct strut", "/models/stm1/")
    assert model_cell(get_model("kwak_2002")).text == "Kwak et al. (2002) (unconfirmed)"
    cautioned = get_model("shear_bise_99")
    assert model_cell(cautioned).text.endswith("(caveat)")
    assert model_cell(cautioned).hint == cautioned.caveat
