"""The units that laboratories write, and their factors to kN, mm, s and plain strain."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

FORCE, LENGTH, TIME, STRAIN = "kN", "mm", "s", "mm/mm"
CLOCK = "hh:mm:ss"

# Both are exact by definition: standard gravity, and the pound of 0.45359237 kg under it.
_KGF = 9.80665e-3
_LBF = 0.45359237 * _KGF


@dataclass(frozen=True)
class Unit:
    """A number in this unit times `factor` is in `base`."""

    symbol: str
    base: str
    factor: float


_SPELLINGS = {
    Unit("N", FORCE, 1e-3): "newton newtons н",
    Unit("kN", FORCE, 1.0): "kilonewton kilonewtons кн",
    Unit("MN", FORCE, 1e3): "meganewton",
    Unit("daN", FORCE, 1e-2): "",
    Unit("kgf", FORCE, _KGF): "kg kp kg-f kgs кгс",
    Unit("tf", FORCE, _KGF * 1e3): "t tonne tonnes tonf ton-f тс",
    Unit("lbf", FORCE, _LBF): "lb lbs lb-f lb_f pounds",
    Unit("kip", FORCE, _LBF * 1e3): "kips klbf kipf",
    Unit("gf", FORCE, _KGF * 1e-3): "",
    Unit("cN", FORCE, 1e-5): "",
    Unit("mN", FORCE, 1e-6): "millinewton",
    Unit("mm", LENGTH, 1.0): "millimeter millimeters millimetre millimetres мм",
    Unit("mm/100", LENGTH, 1e-2): "1/100mm",
    Unit("µm", LENGTH, 1e-3): "micron microns micrometer micrometre micro_m mum мкм",
    Unit("cm", LENGTH, 10.0): "",
    Unit("m", LENGTH, 1e3): "meter meters metre metres",
    Unit("in", LENGTH, 25.4): "inch inches pulg",
    Unit("mil", LENGTH, 0.0254): "mils thou",
    Unit("ft", LENGTH, 304.8): "feet",
    Unit(
        "s", TIME, 1.0
    ): f"sec secs second seconds sek sekunden seg segundos secondes secondi sn с сек {CLOCK}",
    Unit("ms", TIME, 1e-3): "msec",
    Unit("min", TIME, 60.0): "mins minute minutes minuten minutos",
    Unit("h", TIME, 3600.0): "hr hrs hour hours",
    Unit("d", TIME, 86400.0): "day days",
    Unit("mm/mm", STRAIN, 1.0): "m/m in/in cm/cm strain",
    Unit("%", STRAIN, 1e-2): "pct percent",
    Unit("‰", STRAIN, 1e-3): "mm/m prom promille permille o/oo mstrain millistrain mε",
    Unit("µm/m", STRAIN, 1e-6): "uε ue ustrain ustr ust ueps microstrain microstrains micro_m/m uin/in",
}
_AMBIGUOUS = "mn"  # meganewton, millinewton or the French minute: only the case can tell

# Units of other quantities. Knowing them tells a units row from a names row.
_OTHER = re.compile(
    r"[kmg]?pa|psi|ksi|m?bar|[mk]?v(olts?)?|m?a|k?hz|k?j|k?n[.·*]?m{1,2}|°[cf]?|deg ?[cf]?|rad|g|ts|rn"
    r"|cycles|segments|counts?|tons?|mn|(mm|cm|m|in)\^?[23]"
    r"|([km]?n|kgf?|lbf?|kip|[ucm]?m|in|%|m?v|[km]?pa|psi|k?j|g|rad|1)/[a-z]{1,3}\^?[23]?"
)


def _plain(text: str) -> str:
    # "Âµ" is µ after a program has taken UTF-8 for a code page.
    text = unicodedata.normalize("NFKC", text.replace("Âµ", "µ")).strip(" \t()[]{}<>\"'").removesuffix(".")
    return re.sub(r" ?(/) ?|(?<=/100) ", r"\1", text.casefold().replace("μ", "u"))


_BY_SYMBOL = {unit.symbol: unit for unit in _SPELLINGS}
_BY_SPELLING = {
    _plain(spelling): unit
    for unit, spellings in _SPELLINGS.items()
    for spelling in (unit.symbol, *spellings.split())
    if _plain(spelling) != _AMBIGUOUS
}
UNITS = tuple(_SPELLINGS)


@lru_cache(maxsize=4096)
def find_unit(text: str) -> Unit | None:
    return _BY_SYMBOL.get(text.strip(" ()[]{}<>")) or _BY_SPELLING.get(_plain(text))


def is_unit(text: str) -> bool:
    """Whether this is a unit at all, convertible or not."""
    return find_unit(text) is not None or _OTHER.fullmatch(_plain(text)) is not None


def is_other_quantity(text: str) -> bool:
    """Whether this is a unit that no load, length, time or strain can have."""
    return find_unit(text) is None and is_unit(text) and _plain(text) not in ("ton", "tons", _AMBIGUOUS)


def is_stress(text: str) -> bool:
    return re.fullmatch(r"[kmg]pa|psi|ksi|(?:k?n|kgf?)/[cm]?m\^?2", _plain(text)) is not None


def unit_symbols(base: str) -> list[str]:
    """The units on offer for a base unit, such as "kN"."""
    return [unit.symbol for unit in UNITS if unit.base == base]
