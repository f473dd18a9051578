"""The columns of a table with a row for each crack."""

from analysis.notes import N_
from labdata.readers.tables.columns import Column, quantity
from labdata.readers.tables.lexicon.matching import Lexicon

_FACES = {
    "front": "frontal,delantera,anterior",
    "back": "rear,trasera,posterior",
    "top": "superior",
    "bottom": "soffit,inferior",
}
_COLUMNS = (
    Column(
        "beam",
        N_("Beam"),
        names="beam id,specimen,specimen id,viga,probeta,balken,poutre,trave,belka",
        help=N_("Blank: the same map as the row above."),
    ),
    Column("face", N_("Face"), "choice", names="side,cara,seite,lato,lado", choices=_FACES),
    Column(
        "step",
        N_("Load step"),
        "integer",
        names="stage,escalon,escalon de carga,paso,etapa,laststufe,stufe,palier,passo",
        help=N_("Without it, the steps are counted in the order of their loads."),
    ),
    Column(
        "load_kn",
        N_("Total load"),
        "number",
        "kN",
        "load,carga,carga total,last,kraft,charge,carico,obciazenie",
    ),
    quantity("moment_knm", "momento"),
    quantity("bar_strain", "deformacion"),
    Column("observed_length_mm", N_("Observed length"), "number", "mm", "longitud observada"),
    Column(
        "crack",
        N_("Crack number"),
        names="crack no,crack id,no,n,number,fisura,grieta,n fisura,numero,nr,riss,riss nr,fissure,fessura,"
        "fissura,rysa",
    ),
    Column(
        "position_mm",
        N_("Position"),
        "number",
        "mm",
        "x,location,posicion,lage,posizione,posicao,polozenie",
        help=N_("From the start of the observed length. Give positions or spacings."),
    ),
    Column(
        "spacing_mm",
        N_("Spacing"),
        "number",
        "mm",
        "s,sr,spacing from previous,crack spacing,separacion,espaciamiento,abstand,rissabstand,"
        "espacement,distanza,espacamento,rozstaw",
        help=N_("From the crack before; blank for the first."),
    ),
    Column(
        "depth_mm",
        N_("Crack depth"),
        "number",
        "mm",
        "depth,height,crack height,profundidad,altura,"
        "risstiefe,risshohe,tiefe,hohe,profondeur,hauteur,profondita,altezza,profundidade,glebokosc",
        signs="length,crack length,longitud,lange,risslange,longueur,lunghezza,comprimento,dlugosc",
    ),
    Column(
        "width_mm",
        N_("Width"),
        "number",
        "mm",
        "w,crack width,reading,opening,ancho,anchura,abertura,apertura,ancho de fisura,lectura,"
        "rissbreite,rissweite,breite,ouverture,largeur,ampiezza,largura,szerokosc,rozwarcie",
        numbered=True,
        help=N_("One column for each reading, as many as needed."),
    ),
    Column(
        "finer_than_mm",
        N_("Finer than"),
        "number",
        "mm",
        help=N_("For a crack too fine to read. A width such as <0.05 says the same."),
    ),
    Column("notes", N_("Notes"), names="note,remarks,notas,observaciones"),
)
CRACKS = Lexicon(_COLUMNS)
