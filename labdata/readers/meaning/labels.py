"""What a column's heading says, in the languages that docs/guide/logs.md lists."""

import re
import unicodedata
from functools import lru_cache

from labdata.readers.units import FORCE, LENGTH, STRAIN, TIME, find_unit, is_other_quantity, is_unit


def _words(pattern: str) -> re.Pattern[str]:
    """Whole words of a folded label; `*` stands for any ending or, in German, any beginning."""
    return re.compile(r"\b(?:{})\b".format(pattern.replace("*", r"[^\W\d]*")))


SET_POINT = _words(
    "*soll*|set ?point*|set(?! [0-9])|sp(?! [0-9])|command*|cmd|target|demand"
    "|consign*|comando|zadan*|ref|referen*"
    "|riferimento|objetivo|error|fehler|abweichung|erreur|errore|limit*|pre ?load|vorkraft"
    "|vorlast|precarga|precharge|precarico|задан*|уставка|*设定*|*目标*|*設定*"
)
ABSOLUTE = _words("abs|absolu*|assolut*|bezwzgl*")
EXTREME = _words(
    "f?max|maxim*|*maximum|f?min|minim*|peak|pico|hochst*|massim*|maks*|valley|break|yield|bruch*|rotura|rupture"
)
MEAN = _words("mean|avg|average|mittel|mittelwert|media|medio|promedio|moyenne|moy|sredni*|net|netto")
TOTAL = _words("total*|sum|summe|suma|somme|somma|soma|gesamt*")
FRONT = _words("front*|vorne?|delant*|avant|anteriore?|frente|przod|przedni*")
REAR = _words("rear|back|hinten|tras|traser*|detras|arriere|posteriore?|retro|atras|tyl|tyln*")
SPECIMEN = _words(
    "specimen|sample|probe|probekorper|prufkorper|proben(?:bezeichnung|name|nummer|nr|kennung)|probeta"
    "|muestra|especimen|eprouvette|echantillon|provino|campione|provete|amostra|corpo de prova|probk[ai]"
)
COUNTER = _words(
    "index|indice|idx|no|nr|n|lp|records?|scans?|rows?|points?|pts?|puntos?|punkte?|punti|count*|samples?|readings?|steps?|lines?|zeile"
)
DATE = _words("date|*datum|fecha|data")
# Forces that are not the whole load on the specimen.
_PART_OF_LOAD = _words(
    "shear|cortante|tranchant|taglio|reac[tc]*|reazione|reakc*|auflager*|support*|apoyo*|half|increment*"
    "|delta|horiz*|lateral*|quer*|per (?:jack|point)|prestress*|vorspann*"
)
_HALVED = re.compile(r"\b[FP] ?/ ?2\b")
_MIDDLE = _words("mid|middle|mid ?span|l 2|*mitte|cent(?:er|re|ro|ral)|milieu|mi portee|mezzeria|meio|srod*")
_OFF_MIDDLE = _words("quarter*|third|l [346]|viertel*|drittel*|cuarto|tercio|quart|tiers")
_NOT_A_CHANNEL = _words(
    "stress|*spannung|esfuerzo|tension(?= ?$)|contrainte|sforzo|tensao|tensione|naprezen*|rate|speed|veloci*"
    "|*geschwindigkeit|vitesse|predkosc|steps?|stage|*stufe|cycles?|energ*|moment*|ctod|temp|temperatur*"
    "|pressure|pression|pressione|pressao|presion|cisn*"
)
_SIDEWAYS = _words("horiz*|lateral*|transvers*|quer*|poziom*|orizz*|slip|schlupf")
_MACHINE = _words(
    "machine|maschinen?|actuator|actuador|atuador|ram|jack|piston|kolben|verin|cross ?head|traverse"
)

# The first match wins, so that "load point displacement" is no load.
_MEANINGS = {
    "cmod": _words(
        "cmod*|c m o d|cod|crack (?:mouth|opening)|clip*|notch opening|(?:riss|kerb)(?:oe?ffnung|aufweitung)*"
        "|apertura|abertura|ouverture|rozwar*|scheuropening|раскрыти*|*开口*|*張開*|*张开*|*開口*"
    ),
    "support": _words("support*|settlement|auflager*|apoyo*|appui*|appoggi*|apoio*|podpor*"),
    "crosshead": _words(
        "cross ?head|travers[ae]*|trawers*|travessa|stroke|actuator|actuador|atuador|piston*|pistao|kolben*"
        "|maschinen*|machine|ram|jack|verin|cruceta|carrera|corsa|curso|tlok*|zylinderweg"
        "|траверс*|*横梁*|*行程*|ストローク"
    ),
    "deflection": _words(
        "defl*|*durchbiegung|flecha|fleche|freccia|inflessione|abbassament*|ugiec*|δ|doorbuiging|pruhyb"
        "|priehyb|nedbojning|sehim|прогиб*|*挠度*|*撓度*|*たわみ*"
    ),
    "strain": _words(
        "strain*|*dehnung|*stauchung|dms|deform*|odksztal*|eps|epsilon|ε|galga|rek|tojning|деформац*|*应变*"
        "|*ひすみ*"
    ),
    "elongation": _words(
        "extens[oi]met*|estensimet*|ekstensomet*|elonga*|alargamiento|*verlangerung|*langenanderung"
        "|allongement|allungamento|alongamento|wydluz*"
    ),
    "gauge": _words("lvdt*|transdu*|trasdut*|capteur|*aufnehmer|czujnik*|aux|iwa|dial|potentiomet*"),
    "travel": _words(
        "disp|displ*|extension|extensao|estensione|travel|*weg|*verschiebung|desplaz*|deplac*|spostament*"
        "|desloc*|przem*|droga|course|recorrido|position|posicion|posizione|posicao|pozycja|polozenie"
        "|verplaatsing|posun*|draha|forskjutning|deplasman|перемещени*|*位移*|*変位*"
    ),
    "time": _words(
        "time*|elapsed|*zeit|tiempo|temps|tempo|czas|hora|heure|ora|seconds|^t$|tijd|cas|tid|zaman|время"
        "|*时间*|*時間*"
    ),
    "load": _words(
        "load|loadcell|force|*kraft*|(?:pruf|gesamt|bruch|biege|druck|zug)?last(?! read| val)|belastung"
        "|carga|fuerza|charge|effort|carico|forza|forca|sila|obciazenie|^[fp](?: ?(?:[0-9]+|z|max))?$"
        "|kracht|belasting|zatizeni|yuk|kuvvet|нагрузка|сила|усилие|力|*载荷*|*荷载*|*负荷*|*试验力*|*荷重*|*試験力*"
    ),
}
_LENGTHS = ("cmod", "support", "crosshead", "deflection", "elongation", "gauge", "travel")
_BASES = {"load": FORCE, "time": TIME, "strain": STRAIN} | dict.fromkeys(_LENGTHS, LENGTH)

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)|\{([^{}]*)\}|<([^<>]*)>")
_SUFFIX = re.compile(r"(\s*[/,]\s*|\s+(?:in|en|em|w)\s+|[\s_.-]+)")
# A factor before the unit: x1000, 10^-3, 1/100, 0.01. Whether it has been applied, only a person knows.
_SCALED = re.compile(
    r"\(?(?:(?:(?<![a-z])x|[×*·])\s*10+|\b10\s*(?:\^|\*\*|[eE]))[-+]?\d*\)?$|\b1?\s*/\s*10+\)?$"
    r"|\(?(?:[x×*·]\s*|(?<![\w.,]))(?:0[.,]0*1|10{3,})\)?$",
    re.IGNORECASE,
)
# In round brackets, what is no known unit but no remark either: "0.01 mm", "div", a garbled µm.
_ODD_UNIT = re.compile(
    r".*(?:0[.,]0*1|10(?:00|\^|-|[⁻³])|/ ?10).*|div\w*\.?|digits?|skt\.?|[^\w\s]|\S*[?\ufffd¿]\S*"
)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


@lru_cache(maxsize=8192)
def fold(label: str) -> str:
    """Lower-case words without accents, parted by single spaces: `C_1_Déform1` gives `c 1 deform 1`."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", label[:200])
    text = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", text))


@lru_cache(maxsize=8192)
def split_label(label: str) -> tuple[str, str]:
    """A heading's name and unit: `Force [ N ]`, `Load (kN)`, `F/kN`, `Kraft in kN` or `load_kN`."""
    label = " ".join(label[:200].translate(_FULL_WIDTH).split())
    for found in reversed(list(_BRACKETS.finditer(label))):
        inside = found.group(found.lastindex or 0).strip()
        if is_unit(inside) or (found.group().startswith("[") and not inside.isdigit()):
            name = " ".join(f"{label[: found.start()]} {label[found.end() :]}".split()).strip(" _,:")
            return name, scaled(name, inside)
    for found in _SUFFIX.finditer(label):
        name, unit = label[: found.start()], label[found.end() :]
        if name and _is_unit_suffix(name, found.group().strip(), unit):
            return label, scaled(name, unit)
    last = re.search(r"\(([^()]*)\)$", label)
    if last and find_unit(closed_up := last[1].replace(" ", "")):
        return label[: last.start()].strip(), closed_up
    if last and _ODD_UNIT.fullmatch(last[1].lower()):
        return label[: last.start()].strip(), last[1]
    return label, ""


def scaled(name: str, unit: str) -> str:
    """The unit with the factor that the name ends in, if any. That makes it an unknown unit."""
    scale = _SCALED.search(name)
    return f"{scale.group().strip('()')} {unit}" if scale and unit else unit


def _is_unit_suffix(name: str, joint: str, text: str) -> bool:
    unit = find_unit(text) if text[-1:] not in ")]" else None
    if unit is None:
        return len(text) > 2 and text[-1] not in ")]" and is_other_quantity(text) and not meaning(text)
    fits = _BASES.get(meaning(name)) == unit.base
    # In `LVDT_M`, `Gauge N` and `load_min`, the ending is a place or a bound, not a unit.
    if text.lower() in ("m", "t", "d", "h"):
        return fits and (joint not in ("", "_", "-", ".") or unit.base == TIME)
    if text.lower() in ("n", "s", "in", "min", "strain", "ms", "day", "days"):
        return fits and text.lower() != "strain"
    return True


@lru_cache(maxsize=8192)
def meaning(name: str, base: str = "") -> str:
    """A role, "gauge" or "travel" for a length that does not say which, or "". `base` is its unit."""
    words = fold(name)
    # "Machine" is the crosshead only where no other word says what was measured.
    if _MACHINE.search(words) and (rest := meaning(_MACHINE.sub(" ", words), base)) in ("time", "load"):
        return rest
    for key, pattern in _MEANINGS.items():
        if key == "strain" and base == LENGTH and pattern.search(words):
            return "elongation"
        if base in ("", _BASES[key]) and pattern.search(words):
            return key
    return ""


@lru_cache(maxsize=8192)
def role_of(name: str, unit_text: str) -> str:
    """Like `meaning`, but blank for what is not a measurement, and "force" for an unnamed load."""
    words, unit = fold(name), find_unit(unit_text)
    base = unit.base if unit else ""
    if is_other_quantity(unit_text) or SET_POINT.search(words):
        return ""
    if not unit and _NOT_A_CHANNEL.search(words):
        return ""
    found = meaning(name, base)
    if base == LENGTH or found in _LENGTHS:
        return _length_role(words, found)
    if found or unit is None:
        return found
    # A time or a row's number in newtons shows that the units stand under the wrong names.
    if base == FORCE and (meaning(name) == "time" or COUNTER.fullmatch(words)):
        return ""
    if base == FORCE:
        # Kilograms and tonnes may be a mass, so they need a load's name.
        return "force" if unit_text.strip().lower() not in ("kg", "t") else ""
    if base == STRAIN:
        return "strain" if unit.symbol != "%" else ""
    return "time" if unit.symbol != "d" else ""


def _length_role(words: str, found: str) -> str:
    if ABSOLUTE.search(words) or "ctod" in words:
        return ""
    if found in ("", "gauge", "travel", "deflection"):
        if _SIDEWAYS.search(words) or _OFF_MIDDLE.search(words):
            return "gauge"
        on_a_face = FRONT.search(words) or REAR.search(words)
        if _MIDDLE.search(words) or (on_a_face and "m" in words.split()):
            return "deflection"
    return found or "gauge"


def is_part_of_load(name: str) -> bool:
    words = fold(name)
    return bool(_HALVED.search(name) or _PART_OF_LOAD.search(words)) and not TOTAL.search(words)


def is_known(label: str) -> bool:
    """Whether a heading names a channel or carries a unit."""
    name, unit = split_label(label)
    return bool(meaning(name)) or is_unit(unit)
