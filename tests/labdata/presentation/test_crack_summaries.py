"""Synthetic maps, with the expected places and values worked by hand."""

import pytest

from labdata.display.blocks import Facts, Grid, Notices, Table
from labdata.display.charts import Chart
from labdata.presentation.cracks.maps import (
    beam_crack_blocks,
    common_frame,
    crack_map_blocks,
    crack_map_chart,
)
from labdata.records.cracks.checks import crack_warnings
from labdata.records.models import BarLayer, Crack, CrackMap, Test

CRACKS = ((100, 150, [0.1, 0.3]), (250, 90, [0.1]), (450, None, [0.3]))


def beam(lab, **fields):
    usual = {"b_mm": 200, "h_mm": 300, "span_mm": 3000, "a_mm": 1000, "setup": "four_point"}
    layers = [BarLayer(count=2, diameter_mm=12, centre_to_face_mm=40)]
    return lab.specimen("beam", parts={"bar_layers": layers}, **usual | fields)


def mapped(lab, specimen, cracks=CRACKS, **fields):
    rows = [Crack(position_mm=x, depth_mm=depth, widths_mm=widths) for x, depth, widths in cracks]
    return lab.save(CrackMap, {"cracks": rows}, specimen=specimen, **{"observed_length_mm": 1000} | fields)


def drawn_cracks(chart):
    """By place: the two ends' heights, the line's weight and whether it is dashed."""
    return {
        trace.x[i]: (trace.y[i], trace.y[i + 2], trace.width, trace.dashed)
        for trace in chart.traces
        if trace.hover and trace.hover[0].startswith("Crack")
        for i in range(0, len(trace.x), 4)
    }


def named(chart, name):
    return next(trace for trace in chart.traces if trace.name.startswith(name))


def test_cracks_rise_from_the_bottom_with_a_weight_by_width(lab):
    chart = crack_map_chart(mapped(lab, beam(lab, stirrup_spacing_mm=300, cover_mm=20)))
    cracks = drawn_cracks(chart)
    assert (cracks[100][:2], cracks[250][:2]) == ((0, 150), (0, 90))
    assert cracks[250][2] < cracks[100][2] < cracks[450][2]
    assert [cracks[x][3] for x in (100, 250, 450)] == [False, False, True]
    assert named(chart, "Bars").y[:2] == [40, 40]
    assert named(chart, "Stirrups").x[::3] == [50, 350, 650, 950]
    assert chart.traces[-1].labels == ["0.20", "0.10", "0.30"]
    assert chart.equal_scale
    assert "no recorded depth" in chart.caption
    assert "not their place" in chart.caption


def test_with_overhangs_the_top_is_in_tension_and_spacings_are_centred(lab):
    chart = crack_map_chart(mapped(lab, beam(lab, setup="overhangs"), positions_relative=True))
    cracks = drawn_cracks(chart)
    assert sorted(cracks) == [325, 475, 675]
    assert cracks[325][:2] == (300, 150)
    assert named(chart, "Bars").y[:2] == [260, 260]
    assert "centred" in chart.caption


def test_a_beam_without_sizes_or_cracks_is_still_drawn(lab):
    chart = crack_map_chart(mapped(lab, lab.specimen("beam"), (), observed_length_mm=None))
    assert drawn_cracks(chart) == {}
    assert "not recorded" in chart.caption


def test_compact_charts_share_a_scale_and_make_no_query(lab, django_assert_num_queries):
    mapped(lab, beam(lab, h_mm=250))
    mapped(lab, beam(lab, h_mm=450))
    mapped(lab, beam(lab), observed_length_mm=2000)
    maps = list(CrackMap.objects.prefetch_related("cracks", "specimen__bar_layers"))

    def spans(chart):
        return pytest.approx([high - low for low, high in (chart.x.range, chart.y.range)])

    with django_assert_num_queries(0):
        alone = [crack_map_chart(crack_map, compact=True) for crack_map in maps]
        framed = [crack_map_chart(crack_map, compact=True, frame=common_frame(maps)) for crack_map in maps]
    assert spans(alone[0]) == spans(alone[1]).expected
    assert spans(framed[0]) == spans(framed[2]).expected
    assert alone[0].link == f"/crack-maps/{maps[0].pk}/"


def test_statistics_of_one_map(lab):
    # Widths 0.2, 0.1, 0.3: mean 0.2, s 0.1, w_k 0.3645. M = 30 kN / 2 × 1 m.
    blocks = crack_map_blocks(mapped(lab, beam(lab), load_kn=30))
    facts = {f.label: f.value for block in blocks if isinstance(block, Facts) for f in block.facts}
    number = {name: float(facts[name].split()[0]) for name in ("w_{m}", "w_{k}", "β", "s_{rm}", "Moment")}
    assert number == pytest.approx(
        {"w_{m}": 0.2, "w_{k}": 0.3645, "β": 1.82, "s_{rm}": 175, "Moment": 15}, 0.002
    )


@pytest.mark.parametrize(
    ("cracks", "fields", "codes"),
    [
        (CRACKS, {}, []),
        ([(10, 50, [120])], {}, ["width_in_microns"]),
        ([(10, 301, [])], {}, ["crack_too_deep"]),
        ([(10, 250, [])], {"face": "bottom"}, ["crack_too_deep"]),
        ([(1001, 50, [])], {}, ["crack_beyond_length"]),
        ([(900, 50, []), (1800, 50, [])], {"positions_relative": True}, []),
    ],
)
def test_warnings(lab, cracks, fields, codes):
    crack_map = mapped(lab, beam(lab), cracks, **fields)
    assert [warning.code for warning in crack_warnings(crack_map, list(crack_map.cracks.all()))] == codes


def test_steps_are_plotted_against_moment_and_marked_on_the_curve(lab):
    specimen = beam(lab)
    # 10 kN for each mm, up to 100 kN.
    log = "Load [kN],Deflection [mm]\n" + "".join(f"{i / 2},{i / 20}\n" for i in range(201))
    series = lab.upload(log.encode()).series.get()
    lab.save(Test, specimen=specimen, kind="beam", series=series, mapping=series.proposed_mapping)
    mapped(lab, specimen, [(100, 50, [0.05])], step=1, load_kn=20)
    mapped(lab, specimen, [(100, 90, [0.1])], step=2, moment_knm=32)
    mapped(lab, specimen, [(100, 90, [0.2])], step=2, moment_knm=32, face="back")
    mapped(lab, specimen, [(100, 99, [400])], step=3, load_kn=140)

    blocks = beam_crack_blocks(specimen)
    growth, curve = next(block for block in blocks if isinstance(block, Grid)).blocks
    assert growth.traces[0].x == [10, 32, 70]
    assert growth.traces[0].y == pytest.approx([0.05, 0.15, 400])
    assert growth.traces[2].y == [0.05, 0.2, 400]
    assert curve.traces[1].x == pytest.approx([2, 6.4])
    assert curve.traces[1].labels == ["1", "2"]
    assert curve.caption.endswith("does not reach: 3.")
    assert len(next(block for block in blocks if isinstance(block, Table)).rows) == 4
    assert [block.title for block in blocks if isinstance(block, Chart)] == [f"{specimen}, front, step 3"]
    assert "µm" in next(block for block in blocks if isinstance(block, Notices)).texts[0]
    assert beam_crack_blocks(beam(lab)) == []
