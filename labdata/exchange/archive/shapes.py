"""What the JSON in an archive may look like. Pages trust stored JSON, so it is checked on the way in."""

import json
import math
import re
from string import Formatter
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from jsonschema import Draft202012Validator as Validator
from jsonschema.exceptions import best_match

from analysis.quantities import Origin
from analysis.standards.examining.findings import REMEDIES
from analysis.standards.registry import all_test_kinds
from labdata.display.text import message
from labdata.exchange.archive.layout import invalid
from labdata.readers import CHANNELS, ROLES

_DEEPEST = 30
# What a database cannot store: NUL, and half of a surrogate pair.
UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_NUMBER_FORMAT = re.compile(r"[+ ]?,?(\.\d\d?)?[defg%]?")


def _object(properties: dict[str, Any], *, whole: bool = True) -> dict[str, Any]:
    required = list(properties) if whole else []
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}


def _each(value: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "additionalProperties": value}


def _list(item: dict[str, Any]) -> dict[str, Any]:
    return {"type": "array", "items": item}


def _type(*names: str) -> dict[str, Any]:
    return {"type": list(names)}


_TEXT, _NUMBER, _BLANK_OR_NUMBER = _type("string"), _type("number"), _type("number", "null")
_LEVEL = _type("string", "number")
_SCALARS = _each(_type("string", "number", "boolean", "null"))
_NOTES = _list(_object({"code": _TEXT, "message": _TEXT, "template": _TEXT, "values": _type("object")}))
_WORD, _WORD_OR_NUMBER = _type("string", "null"), _type("string", "number", "null")
_CHANNEL = _object({"columns": _LEVEL, "unit": _WORD, "sign": _WORD, "zero": _WORD_OR_NUMBER}, whole=False)
_CHANNELS = _object(dict.fromkeys(CHANNELS, _CHANNEL | {"required": ["columns"]}), whole=False)
_ROW = _type("integer", "null")
_REMEDIES = {"type": ["array", "null"], "items": {"enum": list(REMEDIES)}}
_MAPPING = _object(
    {"channels": _CHANNELS, "first_row": _ROW, "last_row": _ROW, "remedies": _REMEDIES}, whole=False
)
_WHOLE_MAPPING = _MAPPING | {"required": ["channels"]}
_KIND = {"enum": [kind.key for kind in all_test_kinds()]}
_COLUMN = _object(
    {"name": _TEXT, "unit": _TEXT, "source_unit": _TEXT, "role": {"enum": list(ROLES)}}
    | {"minimum": _BLANK_OR_NUMBER, "maximum": _BLANK_OR_NUMBER}
)
_HINTS = _each(_NUMBER) | {"properties": {"specimen": _TEXT, "tested_on": _TEXT | {"format": "date"}}}
_FACTOR = {
    "type": "object",
    "properties": {"name": _TEXT, "levels": _list(_LEVEL)},
    "required": ["name", "levels"],
}
_READ_OPTIONS = _object(
    dict.fromkeys(("encoding", "delimiter", "decimal"), _WORD) | {"join": _type("boolean")}, whole=False
)
_SETTLED = _object({"kind": _KIND, "mapping": _WHOLE_MAPPING, "parameters": _SCALARS}, whole=False)
_SIZE = _NUMBER | {"minimum": -1e7, "maximum": 1e7}
_POINT = _list(_SIZE) | {"minItems": 2, "maxItems": 2}
_LINE = _list(_POINT) | {"minItems": 2}
_KNOWN_POINTS = _list(_object(dict.fromkeys(("x_px", "y_px", "x_mm", "y_mm"), _SIZE))) | {"maxItems": 12}
_TRACED = _object({"position_mm": _SIZE, "depth_mm": _BLANK_OR_NUMBER, "clicks": _LINE, "path": _LINE})
_FACE = _object(
    {"photo": _TEXT, "known_points": _KNOWN_POINTS, "level_mm": _SIZE}
    | {"show_photo": _type("boolean"), "cracks": _list(_TRACED)}
)
_SCALE = _object({"mm_per_px": _SIZE, "microscope": _TEXT, "points": _LINE, "length_mm": _SIZE}, whole=False)
_MEASURED = _object(
    {"photo": _TEXT, "position_mm": _SIZE, "width_mm": _SIZE, "how": {"enum": ["proposed", "by_hand"]}}
    | {"point": _POINT | _type("array", "null"), "edges": _LINE | {"maxItems": 2}}
    | {"scale": _SCALE | {"required": ["mm_per_px"], "dependentRequired": {"points": ["length_mm"]}}}
)

# By table and column. Every JSON column is here.
SHAPES: dict[str, dict[str, Any]] = {
    "batches.aggregate_water": _each(_object({"moisture_pct": _NUMBER, "absorption_pct": _NUMBER})),
    "designs.factors": _list(_FACTOR),
    "runs.levels": _each(_LEVEL),
    "runs.settings": _each(_LEVEL),
    "specimens.values": _each(_LEVEL),
    "specimens.origins": _each(_TEXT),
    "crack_maps.traced_faces": _list(_FACE),
    "crack_maps.measured_widths": _list(_MEASURED),
    "cracks.widths_mm": _list(_NUMBER),
    "uploads.read_options": _READ_OPTIONS,
    "series.read_options": _READ_OPTIONS,
    "series.columns": _list(_COLUMN) | {"minItems": 1},
    "series.dialect": _each(_TEXT),
    "series.hints": _HINTS,
    "series.warnings": _NOTES,
    "series.left_out": _NOTES,
    "series.questions": _NOTES,
    "series.proposed_mapping": _WHOLE_MAPPING,
    "series.settled": _SETTLED | {"dependentRequired": {"mapping": ["parameters"]}},
    "saved_mappings.kind": _KIND,
    "saved_mappings.mapping": _WHOLE_MAPPING,
    "saved_mappings.parameters": _SCALARS,
    "tests.kind": _KIND,
    "tests.mapping": _MAPPING,
    "tests.resolved_mapping": _MAPPING,
    "tests.reported": _each(_NUMBER),
    "tests.parameters": _SCALARS,
    "tests.results": _each(_type("number", "boolean", "null")),
    "tests.inputs": _SCALARS,
    "tests.warnings": _NOTES,
    "analyses.parameters": _type("object"),
}
_ID = {"type": "integer", "minimum": 0, "maximum": 10**17}
_ROW_VALUES = _each(_LEVEL) | {"required": ["specimen", "kind"]}
_TABLE_ROW = [_TEXT, _ID, _ROW_VALUES, _each({"enum": list(Origin)})]
STORED_TABLE = _list({"type": "array", "prefixItems": _TABLE_ROW, "minItems": 4, "maxItems": 4})


def parse_json(content: bytes | str, place: str) -> Any:
    try:
        value = json.loads(content)
    except (ValueError, RecursionError):
        raise invalid(place, _("This is not JSON.")) from None
    try:
        _check_inside(value, 0)
    except ValidationError as error:
        raise invalid(place, error.messages[0]) from None
    return value


def check_shape(value: Any, shape: dict[str, Any], place: str) -> None:
    if error := best_match(Validator(shape, format_checker=Validator.FORMAT_CHECKER).iter_errors(value)):
        raise invalid(place + error.json_path[1:200], _("This value is not of the kind that belongs here."))


def _check_inside(value: Any, depth: int) -> None:
    if depth > _DEEPEST:
        raise ValidationError(_("The values are nested too deeply."))
    if isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            _check_inside(item, depth + 1)
        if isinstance(value, dict) and "template" in value and isinstance(value.get("values"), dict):
            _check_note(value)
    elif isinstance(value, str):
        if UNSTORABLE.search(value):
            raise ValidationError(_("A text has a character that cannot be stored."))
    elif value is not None and not abs(value) < (math.inf if isinstance(value, float) else 2**64):
        raise ValidationError(_("A number is out of range."))


def _check_note(stored: dict[str, Any]) -> None:
    """A template goes through `str.format`, where `{a.b}` reaches into the program and `{a:9999}` pads."""
    try:
        fields = [field for field in Formatter().parse(stored["template"]) if field[1] is not None]
        is_plain = len(fields) <= 30 and all(
            str(name).isidentifier() and _NUMBER_FORMAT.fullmatch(spec or "") and not conversion
            for _text, name, spec, conversion in fields
        )
        # A note that is used twice at each level would double in length with each.
        inner = [name for _text, name, *_rest in fields if isinstance(stored["values"].get(name), dict)]
        if is_plain and len(inner) == len(set(inner)):
            message(stored)
            return
    except (AttributeError, KeyError, TypeError, ValueError):
        pass
    raise ValidationError(_("A stored message is not plain text with named values."))
