"""Units as headings spell them. Loads, lengths and strains are the log reader's; the rest are here."""

import re
import unicodedata

from labdata.readers.units import FORCE, LENGTH, STRAIN, Unit, find_unit

_KGF_N = 9.80665
_LBF_N = 0.45359237 * _KGF_N
_PSI = _LBF_N / 25.4**2
_RATIO = ""

_SPELLINGS = {
    Unit("MPa", "MPa", 1): "mpa n/mm2 mn/m2",
    Unit("GPa", "MPa", 1e3): "gpa kn/mm2",
    Unit("kPa", "MPa", 1e-3): "kpa kn/m2",
    Unit("kgf/cm²", "MPa", _KGF_N / 100): "kgf/cm2 kg/cm2 kp/cm2",
    Unit("psi", "MPa", _PSI): "psi",
    Unit("ksi", "MPa", 1e3 * _PSI): "ksi",
    Unit("kNm", "kNm", 1): "knm",
    Unit("Nm", "kNm", 1e-3): "nm",
    Unit("Nmm", "kNm", 1e-6): "nmm",
    Unit("tf·m", "kNm", _KGF_N): "tfm tm",
    Unit("kgf·m", "kNm", _KGF_N / 1e3): "kgfm",
    Unit("kip·ft", "kNm", _LBF_N * 0.3048): "kipft",
    Unit("kip·in", "kNm", _LBF_N * 0.0254): "kipin",
    Unit("mm²", "mm²", 1): "mm2",
    Unit("cm²", "mm²", 100): "cm2",
    Unit("in²", "mm²", 25.4**2): "in2",
    Unit("kg/m³", "kg/m³", 1): "kg/m3",
    Unit("g/cm³", "kg/m³", 1e3): "g/cm3 t/m3 kg/dm3",
    Unit("lb/yd³", "kg/m³", 0.45359237 / 0.9144**3): "lb/yd3 pcy",
    Unit("l/m³", "l/m³", 1): "l/m3",
    Unit("kg", "kg", 1): "kg",
    Unit("g", "kg", 1e-3): "g",
    Unit("d", "d", 1): "d day days dia dias",
    Unit("J", "J", 1): "j",
    Unit("kN/mm", "kN/mm", 1): "kn/mm",
    Unit("°", "°", 1): "° deg",
    Unit("-", _RATIO, 1): "- – ratio",
}


def _plain(text: str) -> str:
    """`kg/m³`, `kg_m3` and `KG / M^3` are one spelling, and so are `kN·m` and `kN-m`."""
    letters = (c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return re.sub(r"[\s_/^·.*]|(?<=\w)-", "", "".join(letters))


_BY_SPELLING = {_plain(word): unit for unit, words in _SPELLINGS.items() for word in words.split()}


def unit_named(text: str) -> Unit | None:
    found = find_unit(text)
    if found and found.base == STRAIN:
        return Unit(found.symbol, _RATIO, found.factor)
    return _BY_SPELLING.get(_plain(text)) or (found if found and found.base in (FORCE, LENGTH) else None)


def factor_to(unit: str, written: str) -> float | None:
    """What takes a number in the `written` unit to `unit`, or None if nothing does."""
    if _plain(written) == _plain(unit):
        return 1
    target = unit_named(unit or "-")
    # "kg" is a mass beside a mass, and a force beside a force.
    source = find_unit(written) if target and target.base == FORCE else unit_named(written)
    return source.factor / target.factor if source and target and source.base == target.base else None


def converted(value: float, factor: float) -> float:
    """Without the binary dust that would make 0.07 m into 70.00000000000001 mm."""
    return value if factor == 1 else float(f"{value * factor:.12g}")
