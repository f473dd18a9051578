from dataclasses import asdict

import pytest

from analysis.crack_maps import crack_statistics
from analysis.notes import InputError
from analysis.quantities import QUANTITIES
from tests.support.sources import published

CRACKS = published("montesdeoca-2022/cracks.csv")
# Crack 9 of P5 is listed as 0.10, 0.01, 0.11. The printed minimum (0.02) and mean (0.08) of that beam
# both follow only if the middle reading is 0.10.
CRACKS.loc[(CRACKS.beam == "P5") & (CRACKS.crack == 9), "width_2_mm"] = 0.10
PRINTED = published("montesdeoca-2022/expected_crack_summary.csv").set_index("beam")


def surveyed(beam):
    cracks = CRACKS[CRACKS.beam == beam]
    return crack_statistics(
        positions_mm=cracks.spacing_from_previous_mm.fillna(0).cumsum().tolist(),
        depths_mm=cracks.depth_mm.tolist(),
        widths_mm=cracks.filter(like="width_").to_numpy().tolist(),
    )


@pytest.mark.parametrize("beam", PRINTED.index)
def test_summaries_of_montesdeoca_2022_annex_1_3(beam):
    found, printed = surveyed(beam), PRINTED.loc[beam]
    widths = [found.w_min_mm, found.w_m_mm, found.w_max_mm]
    lengths = [found.s_min_mm, found.s_rm_mm, found.s_max_mm]
    lengths += [found.crack_depth_min_mm, found.crack_depth_mm, found.crack_depth_max_mm]
    columns = [f"{name}_{of}_mm" for name in ("width", "spacing", "depth") for of in ("min", "mean", "max")]
    # Half a unit of the last printed digit.
    assert widths == pytest.approx(printed[columns[:3]].tolist(), abs=0.00501)
    assert lengths == pytest.approx(printed[columns[3:]].tolist(), abs=0.501)


def test_characteristic_width_worked_by_hand():
    # Crack widths 0.1, 0.2 and 0.3: s = 0.1. The fourth crack has no reading.
    found = crack_statistics(
        positions_mm=[250, 0, 100, 300],
        depths_mm=[100, None, 140, None],
        widths_mm=[[0.1], [0.05, 0.35, None], [0.3], []],
    )
    assert (found.n_cracks, found.w_max_mm, found.s_rm_mm, found.s_max_mm) == (4, 0.35, 100, 150)
    assert [found.w_m_mm, found.w_k_mm, found.beta_w] == pytest.approx([0.2, 0.3645, 1.8225])
    assert found.crack_depth_mm == 120
    assert set(asdict(found)) <= set(QUANTITIES)


@pytest.mark.parametrize(
    ("positions", "widths", "defined"),
    [
        (None, [], set()),
        ([5], [[0.1]], {"w_m_mm", "w_min_mm", "w_max_mm"}),
        ([0, None, 200], [[], [], []], set()),
        (None, [[0], [0]], {"w_m_mm", "w_k_mm", "w_min_mm", "w_max_mm"}),
    ],
)
def test_what_is_undefined_is_none(positions, widths, defined):
    found = asdict(crack_statistics(positions_mm=positions, depths_mm=None, widths_mm=widths))
    assert {key for key, value in found.items() if value is not None} == defined | {"n_cracks"}


@pytest.mark.parametrize(
    ("positions", "widths", "field"), [([0], [[0.1], [0.1]], "positions_mm"), ([0], [[-0.1]], "widths_mm")]
)
def test_bad_maps_name_the_field(positions, widths, field):
    with pytest.raises(InputError) as error:
        crack_statistics(positions_mm=positions, depths_mm=None, widths_mm=widths)
    assert error.value.field == field
