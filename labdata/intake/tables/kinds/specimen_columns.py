"""The columns of the files that have a row for each specimen."""

from dataclasses import replace

from analysis.notes import N_
from analysis.standards.registry import all_test_kinds
from labdata.intake.tables.columns import Column, quantity, vocabulary_beyond
from labdata.intake.tables.kinds.mixes import MIX_NAMES

SPECIMEN_KINDS = Column(
    "kind",
    N_("Kind"),
    "choice",
    choices={
        "prism": "prisms,prisma,prismatica,probeta prismatica,vigueta",
        "cylinder": "cylinders,cyl,cilindro,cilindrica,probeta cilindrica",
        "cube": "cubes,cubo,cubica,probeta cubica",
        "beam": "beams,beam id,viga,vigas",
        "bar": "rebar,barra",
    },
)
_SETUPS = {
    "three_point": "3 point,3pb,3p,tres puntos,3 puntos",
    "four_point": "4 point,4pb,4p,cuatro puntos,4 puntos",
    "overhangs": "voladizos",
    "uniform": "uniforme",
}
_TEST_NAMES = {
    "compression": "compresion",
    "splitting": "brazilian,brasileno,traccion indirecta",
    "beam": "viga",
}
_QUANTITY_NAMES = {
    "fc_mpa": "fcm,compressive strength,resistencia a compresion,resistencia a la compresion",
    "fcube_mpa": "fcu,fc cube",
    "fsp_mpa": "fct sp,traccion indirecta",
    "fl_mpa": "lop,fct l",
    "failure_load_kn": "maximum load,max load,carga de rotura,carga maxima",
    "p_test_kn": "pu,pmax,pexp",
    "v_test_kn": "vu,vexp,cortante ultimo",
    "m_test_knm": "mexp,momento ultimo",
    "d_mm": "canto util,peralte efectivo",
    "rho_l": "rho,cuantia",
    "bar_diameter_mm": "diametro de barra,diametro de las barras",
    "n_bars": "number of bars,numero de barras",
    "layers": "capas",
    "bars_per_layer": "barras por capa",
    "fibre_dosage_kg_m3": "dosage,dosificacion",
    "fibre": "fiber,fibra",
    "fibre_type": "fiber type,tipo de fibra",
    "da_mm": "dmax,tamano maximo",
}

_SPECIMEN = (
    Column(
        "specimen",
        N_("Specimen"),
        names="specimen id,specimen code,specimen name,sample,probeta,muestra,especimen",
        weak_names="code,id,name,codigo,nombre,beam,beam id,viga,prism,prisma,cylinder,cilindro,cube,cubo",
        help=N_("Its code. A code that the campaign has already changes that specimen."),
    ),
    Column(
        "kind",
        N_("Kind"),
        names="specimen type,tipo de probeta",
        weak_names="type,shape,tipo,forma",
        choices=SPECIMEN_KINDS.choices,
    ),
    Column("mix", N_("Mix"), names=f"{MIX_NAMES},hormigon"),
    Column(
        "batch",
        N_("Batch"),
        names="batch id,amasada,lote",
        help=N_("Made if it is new. Blank: one for each mix and casting date."),
    ),
    Column(
        "cast_on",
        N_("Cast on"),
        "date",
        names="cast,cast date,casting date,date cast,date of casting,fecha de fabricacion,fecha fabricacion,"
        "fecha de hormigonado,fecha de moldeo,fecha de colado,fecha de vaciado",
    ),
    quantity("slump_mm", "cono,asiento,asentamiento,revenimiento"),
    Column("air_pct", N_("Air content"), "number", "%", "aire,contenido de aire"),
    Column("test_age_days", N_("Age at test"), "integer", "d", "age,edad,edad de ensayo"),
    quantity("b_mm", "bw,ancho,anchura"),
    quantity("h_mm", "height,canto,altura,alto,peralte"),
    quantity("length_mm", "longitud,largo"),
    quantity("diameter_mm", "diametro,phi"),
    quantity("hsp_mm"),
    quantity("mass_kg", "weight,masa,peso"),
    quantity("span_mm", "luz,vano"),
    Column("setup", N_("Load set-up"), "choice", names="montaje", choices=_SETUPS),
    quantity("a_mm", "luz de cortante,vano de cortante"),
    quantity("plate_mm"),
    quantity("cover_mm", "cover to stirrup,recubrimiento"),
    Column(
        "bars",
        N_("Tension bars"),
        names="barras,armadura",
        help=N_("Number, diameter and centre to the face in mm, for each layer: 3x16@40 + 2x12@80."),
    ),
    Column("compression_bars", N_("Compression bars"), names="armadura de compresion"),
    Column("bar_product", N_("Bar product"), help=N_("Its name in the catalogue.")),
    Column("stirrup_product", N_("Stirrup product")),
    quantity("stirrup_diameter_mm", "diametro de estribos,diametro de cercos"),
    quantity("stirrup_spacing_mm", "separacion de estribos,separacion de cercos"),
    Column("stirrup_legs", N_("Stirrup legs"), "integer", names="ramas"),
    Column("companion_of", N_("Companion of"), names="acompana a"),
    Column(
        "programme", N_("Programme"), names="program,programa", weak_names="source,authors,autores,fuente"
    ),
    Column("notes", N_("Notes"), names="note,remarks,comments,nota,notas,observaciones,comentarios"),
)
_TEST = (
    Column(
        "test",
        N_("Kind of test"),
        "choice",
        names="test type,tipo de ensayo",
        choices={kind.key: _TEST_NAMES.get(kind.key, "") for kind in all_test_kinds()},
        help=N_("Needed only where the results do not tell it."),
    ),
    Column(
        "tested_on",
        N_("Tested on"),
        "date",
        names="tested,test date,date tested,date of test,fecha de ensayo,fecha ensayo,fecha de rotura",
    ),
    Column("operator", N_("Operator"), names="operador,operario"),
    Column("machine", N_("Machine"), names="maquina"),
    quantity("failure_mode", "modo de fallo,modo de falla,modo de rotura"),
)
RESULT_KEYS = list(dict.fromkeys(key for kind in all_test_kinds() for key in kind.results))
_STRUCTURAL = (*_SPECIMEN, *_TEST)
_IN_FILE_ONLY = {"campaign", "design", "run", "age_days"}

SPECIMEN_COLUMNS = (*_STRUCTURAL, *vocabulary_beyond(_STRUCTURAL, _QUANTITY_NAMES, _IN_FILE_ONLY))
RESULT_COLUMNS = (
    *(replace(c, weak_names="date,fecha") if c.key == "tested_on" else c for c in _STRUCTURAL),
    *(
        quantity(
            key, _QUANTITY_NAMES.get(key, ""), weak_names="load,carga" if key == "failure_load_kn" else ""
        )
        for key in RESULT_KEYS
    ),
)
