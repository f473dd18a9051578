"""Montesdeoca López (2022), from its raw records. Everything else is derived from them."""

from collections import Counter
from itertools import accumulate, groupby
from typing import Any

from analysis.models.registry import all_models
from labdata.accounts.models import User
from labdata.exchange.demo._fixtures import product, rows_of
from labdata.records import testing
from labdata.records.designs import create_design
from labdata.records.models import (
    Bar,
    BarLayer,
    Batch,
    Campaign,
    Constituent,
    Crack,
    CrackMap,
    Design,
    Dosage,
    Fibre,
    Mix,
    Run,
    Specimen,
    Test,
)
from labdata.records.services import save_record
from labdata.studies.analyses import start_analysis
from labdata.studies.pins import pin_analysis

SLUG = "montesdeoca-2022"
ORDER = 0

_KN_PER_TF = 9.80665
_STEEL_PLATES = ("P6", "P8", "P9", "P18")
_CITATION = (
    "Montesdeoca López, K. J. (2022). Optimización del diseño y criterios de fabricación para las vigas "
    "prefabricadas de hormigón reforzado con fibras para cubiertas de depósitos de agua municipales. "
    "Master's thesis, Universitat Politècnica de València. Tests at ICITECH, February to July 2022."
)
_CAVEATS = """The thesis prints results but no curves, and the crack maps of the last load step only.
It gives spacings, not the place of the first crack, so each map is drawn centred on the observed metre.
Its regression table is rounded, and differs from its records for mix 3D-30 and beams P8 and P10. \
The table here comes from the records, so coefficients differ slightly.
P6, P8, P9 and P18 had steel plates of 2 to 5 mm on the compressed face, which no prediction accounts for.
Crack 9 of P5 has a reading of 0.01 mm where the printed summary implies 0.10 mm. It is kept as listed.
The BC-5 prisms are printed as companions of beams of another mix, and have no beam here.
P19 and P20 are trial beams outside the L18."""
_FACTORS = [
    {"name": "cover", "column": 1, "levels": ["1 diameter", "2 diameters"]},
    {"name": "bar_diameter_mm", "column": 2, "levels": [12, 16, 20]},
    {"name": "layers", "column": 3, "levels": [1, 2], "repeat": 1},
    {"name": "bars_per_layer", "column": 4, "levels": [2, 3], "repeat": 3},
    {"name": "stirrup_spacing", "column": 5, "levels": ["none", "d", "d/2"]},
    {"name": "fibre", "column": 6, "levels": ["Dramix 3D", "Dramix 4D", "BarChip 48"]},
    {
        "name": "dosage",
        "column": 7,
        "levels": ["none", "low", "high"],
        "sliding": {"on": "fibre", "values": [[0, 30, 60], [0, 30, 60], [0, 5, 10]]},
    },
    {"name": "h_mm", "column": 8, "levels": [250, 350], "repeat": 250},
]
_CANDIDATES = [
    *("cover_mm", "bar_diameter_mm", "bar_centroid_to_face_mm", "rho_s_ef", "fr1_mpa"),
    *("stirrup_spacing_mm", "fibre_length_mm", "fibres_per_m3", "h_mm"),
]


def load(user: User) -> None:
    campaign = Campaign(
        slug=SLUG,
        title="Cracking of fibre-reinforced beams (Montesdeoca López, 2022)",
        description="Twenty beams with bars and steel or polymer fibres, 18 of them a Taguchi L18, "
        "to find what governs crack spacing and width in service.",
        citation=_CITATION,
        caveats=_CAVEATS,
        visibility="public",
    )
    save_record(user, campaign)
    mixes = _mixes(user, campaign)
    companions = rows_of(f"{SLUG}/compression.csv") + rows_of(f"{SLUG}/en14651_prisms.csv")
    batches = {
        (mix, day): save_record(
            user, Batch(campaign=campaign, mix=mixes[mix], code=f"{mix} {day}", cast_on=day)
        )
        for mix, day in dict.fromkeys((row["mix"], row["cast_on"]) for row in companions)
    }
    batch_of_beam = {row["companion_of"]: batches[row["mix"], row["cast_on"]] for row in companions}
    runs = _design(user, campaign)
    beams = {
        row["beam"]: _beam(
            user, row, mixes[row["mix"]], batch_of_beam.get(row["beam"]), runs.get(row["l18_run"])
        )
        for row in rows_of(f"{SLUG}/beams.csv")
    }
    numbers: Counter[str] = Counter()
    for row in companions:
        _companion(user, row, batches[row["mix"], row["cast_on"]], beams.get(row["companion_of"]), numbers)
    for code, cracks in groupby(rows_of(f"{SLUG}/cracks.csv"), lambda row: row["beam"]):
        _crack_map(user, beams[code], list(cracks))
    _analyses(user, campaign)


def _mixes(user: User, campaign: Campaign) -> dict[str, Mix]:
    fibres = {row["name"]: product(user, Fibre(**row)) for row in rows_of(f"{SLUG}/fibres.csv")}
    mixes = {}
    for row in rows_of(f"{SLUG}/mixes.csv"):
        parts: dict[str, list[Any]] = {
            "constituents": [
                Constituent(**constituent) for constituent in rows_of(f"{SLUG}/constituents.csv")
            ],
            "dosages": [Dosage(fibre=fibres[row["fibre"]], kg_m3=row["dosage_kg_m3"])]
            if row["fibre"]
            else [],
        }
        mix = Mix(campaign=campaign, code=row["mix"], da_mm=20, target_fck_mpa=50, price_per_m3=115)
        mixes[mix.code] = save_record(user, mix, parts=parts)
    return mixes


def _design(user: User, campaign: Campaign) -> dict[int, Run]:
    notes = "Dosages are in kg/m³. Beams are numbered as their runs; the order of casting is not entered."
    design = create_design(
        user, Design(campaign=campaign, name="L18", array="L18", factors=_FACTORS, notes=notes)
    )
    return {run.number: run for run in design.runs.all()}


def _analyses(user: User, campaign: Campaign) -> None:
    in_l18 = {"specimens": [f"P{number}" for number in range(1, 19)]}
    # As in the thesis, a beam without stirrups counts as having them at the length observed.
    fitted = {**in_l18, "fill": {"stirrup_spacing_mm": 1000}}
    # The thesis leaves the two measures of the fibres out of the candidates for width.
    for_width = [term for term in _CANDIDATES if not term.startswith("fibre")]
    # Tan's model needs a bond factor, which the thesis does not give.
    models = [model.key for model in all_models("cracking") if model.key != "tan_1995"]
    pinned: list[tuple[str, dict[str, Any]]] = [
        ("taguchi", {"response": "w_m_mm"}),
        ("taguchi", {"response": "s_rm_mm"}),
        ("crack_comparison", {"models": models, **in_l18}),
        ("regression", {"response": "s_rm_mm", "terms": _CANDIDATES, **fitted}),
        ("regression", {"response": "w_m_mm", "terms": for_width, **fitted}),
    ]
    for kind, parameters in pinned:
        pin_analysis(user, start_analysis(user, campaign, kind, parameters))
    as_printed = {"models": ["mc2010"], "convention": "montesdeoca_2022", **in_l18}
    start_analysis(user, campaign, "crack_comparison", as_printed)
    cracks = [{"column": "w_m_mm", "weight": 2}, {"column": "s_rm_mm"}]
    start_analysis(user, campaign, "trade_off", {"responses": cracks})
    start_analysis(user, campaign, "mix_comparison", {"response": "fr1_mpa"})


def _b500sd(user: User, diameter: float) -> Bar:
    bar = Bar(name=f"B500SD φ{diameter:g}", diameter_mm=diameter, yield_mpa=500, modulus_mpa=200_000)
    bar.density_kg_m3, bar.notes = 7850, "Nominal values of the grade."
    return product(user, bar)


def _beam(user: User, row: dict[str, Any], mix: Mix, batch: Batch | None, run: Run | None) -> Specimen:
    diameter, to_stirrup = row["bar_diameter_mm"], row["cover_to_stirrup_mm"]
    clear = to_stirrup + row["stirrup_diameter_mm"]
    outer = clear + diameter / 2
    # A second layer lies where it gives the printed centroid.
    depths = [outer, 2 * row["bar_centroid_to_face_mm"] - outer][: row["layers"]]
    bar = _b500sd(user, diameter)
    layers = [
        BarLayer(count=row["bars_per_layer"], diameter_mm=diameter, centre_to_face_mm=x, bar=bar)
        for x in depths
    ]
    layers.append(
        BarLayer(
            face="compression", count=2, diameter_mm=12, centre_to_face_mm=clear + 6, bar=_b500sd(user, 12)
        )
    )
    notes = f"Designation {row['designation']}. The compression bars' cover is assumed."
    beam = Specimen(
        campaign=mix.campaign,
        code=row["beam"],
        kind="beam",
        mix=mix,
        batch=batch,
        run=run,
        origin="reported",
        length_mm=3700,
        span_mm=1000,
        setup="overhangs",
        a_mm=1000,
        cover_mm=to_stirrup,
        stirrup_bar=_b500sd(user, row["stirrup_diameter_mm"]),
        notes=notes + (" Steel plates on the compressed face." if row["beam"] in _STEEL_PLATES else ""),
        **{key: row[key] for key in ("b_mm", "h_mm", "stirrup_diameter_mm", "stirrup_spacing_mm")},
    )
    return save_record(user, beam, parts={"bar_layers": layers})


def _companion(
    user: User, row: dict[str, Any], batch: Batch, beam: Specimen | None, numbers: Counter[str]
) -> None:
    kind = row.get("shape", "prism").split()[0]
    sizes: dict[str, Any] = {
        "cylinder": {"diameter_mm": 150, "length_mm": 300},
        "cube": {"b_mm": 150, "h_mm": 150, "length_mm": 150},
        "prism": {"b_mm": 150, "h_mm": 150, "hsp_mm": 125, "span_mm": 500},
    }
    # The source's numbers start again within a mix, so the specimens are counted through.
    series = f"{row['mix']}-{kind}"
    numbers[series] += 1
    specimen = Specimen(
        campaign=batch.campaign, code=f"{series}-{numbers[series]}", kind=kind, batch=batch, **sizes[kind]
    )
    specimen.companion_of, specimen.origin = beam, "assumed"
    save_record(user, specimen)

    results = {key: value for key, value in row.items() if key.endswith("_mpa") and value is not None}
    test = Test(campaign=batch.campaign, specimen=specimen, tested_on=row["tested_on"])
    test.kind = "en14651" if kind == "prism" else "compression"
    test.reported = {"fcube_mpa": row["fc_mpa"]} if kind == "cube" else results
    testing.save_test(user, test)
    if results:
        testing.approve(user, test)
    else:
        testing.void(user, test, reason="The source gives no result for this prism.")


def _crack_map(user: User, beam: Specimen, rows: list[dict[str, Any]]) -> None:
    positions = accumulate(row["spacing_from_previous_mm"] or 0 for row in rows)
    cracks = [
        Crack(
            position_mm=position,
            depth_mm=row["depth_mm"],
            widths_mm=[row[f"width_{i}_mm"] for i in (1, 2, 3)],
        )
        for position, row in zip(positions, rows, strict=True)
    ]
    crack_map = CrackMap(
        campaign=beam.campaign, specimen=beam, step=3, observed_length_mm=1000, positions_relative=True
    )
    crack_map.load_kn = round(rows[0]["total_load_tf"] * _KN_PER_TF, 6)
    save_record(user, crack_map, parts={"cracks": cracks})
