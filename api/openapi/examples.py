"""Requests for the schema to show. The tests send each one to the demo."""

from typing import Any

_TRIAL, _THESIS = "synthetic-trial", "montesdeoca-2022"
_PRISM = {"campaign": _TRIAL, "kind": "prism", "b_mm": 150, "h_mm": 150, "hsp_mm": 125, "span_mm": 500}
_FACTORS = [{"name": "cover_mm", "levels": [20, 30, 40]}, {"name": "h_mm", "levels": [250, 300, 350]}]


def _analysis(kind: str, campaign: str = _THESIS, **parameters: Any) -> dict[str, Any]:
    return {"campaign": campaign, "kind": kind, "parameters": parameters}


# By operation, then by the example's name. The records are synthetic.
EXAMPLES: dict[str, dict[str, Any]] = {
    "analyses_create": {
        "regression": _analysis(
            "regression",
            response="s_rm_mm",
            terms=["cover_mm", "fr1_mpa", "stirrup_spacing_mm"],
            selection="backward",
            fill={"stirrup_spacing_mm": 1000},
            resamples=200,
        ),
        "taguchi": _analysis("taguchi", response="w_m_mm"),
        "trade_off": _analysis("trade_off", responses=[{"column": "w_m_mm"}, {"column": "s_rm_mm"}]),
        "mix_comparison": _analysis("mix_comparison", response="fr1_mpa"),
        "crack_comparison": _analysis("crack_comparison", models=["mc2010"], convention="code"),
        "ranking": _analysis("ranking", "quishpe-2020", models=["plastic_frc", "kwak_2002"]),
        "calibration": _analysis("calibration", "quishpe-2020", model="plastic_frc", samples=2000),
    },
    "campaigns_create": {"campaign": {"slug": "roof-beams", "title": "Roof beams", "synthetic": True}},
    "fibres_create": {
        "hooked steel": {"name": "Synthetic 50/1.0", "material": "steel", "shape": "hooked"}
        | {"length_mm": 50, "diameter_mm": 1, "density_kg_m3": 7850}
    },
    "bars_create": {"steel": {"name": "Synthetic 12 mm", "diameter_mm": 12, "yield_mpa": 500}},
    "mixes_create": {
        "plain": {
            "campaign": _TRIAL,
            "code": "REF",
            "constituents": [{"kind": "cement", "kg_m3": 400}, {"kind": "water", "kg_m3": 180}],
        }
    },
    "specimens_create": {
        "prism": {**_PRISM, "code": "X1"},
        "beam": {"campaign": _TRIAL, "code": "X2", "kind": "beam", "b_mm": 200, "h_mm": 300}
        | {"bar_layers": [{"count": 2, "diameter_mm": 12, "centre_to_face_mm": 36}]},
    },
    "specimens_bulk_create": {"two prisms": [{**_PRISM, "code": "X3"}, {**_PRISM, "code": "X4"}]},
    "specimens_partial_update": {"a note": {"notes": "Chipped corner."}},
    "designs_create": {"L9": {"campaign": _TRIAL, "name": "Cover and depth", "factors": _FACTORS}},
    "designs_preview_create": {"L9": {"factors": _FACTORS, "replicates": 2}},
    "calculator_beam_create": {"a published tank roof": {"preset": "montesdeoca_2022"}},
    "calculator_planned_test_create": {
        "beam": {
            "beam": {"b_mm": 100, "h_mm": 120, "d_mm": 100, "a_mm": 320, "as_mm2": 402, "fy_mpa": 420}
            | {"fc_mpa": 28, "da_mm": 9.5, "vf_pct": 0.3, "lf_df": 65, "fibre_type": "hooked"},
            "machine_kn": 250,
        }
    },
    "models_predict_create": {
        "kwak_2002": {
            "rows": [
                {"b_mm": 125, "d_mm": 212, "a_d": 3, "rho_l": 0.015, "fc_mpa": 60}
                | {"vf_pct": 0.5, "lf_df": 62.5, "fibre_type": "hooked"}
            ]
        }
    },
}


def add_examples(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """A hook of drf-spectacular."""
    operations = {found["operationId"]: found for path in result["paths"].values() for found in path.values()}
    for name, examples in EXAMPLES.items():
        content = operations[name]["requestBody"]["content"]["application/json"]
        content["examples"] = {title: {"value": body} for title, body in examples.items()}
    return result
