"""JSON that every database can store and every response can show again."""

import math
import re
from collections.abc import Mapping
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework import exceptions, parsers

_DEEPEST = 32
_NO_CHARACTER = re.compile("[\0\ud800-\udfff]")


class Json(parsers.JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        try:
            data = super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise exceptions.ParseError(_("This is nested too deeply.")) from None
        check_storable(data)
        return data


def check_storable(value: Any, path: tuple[Any, ...] = ()) -> None:
    problem = None
    if len(path) > _DEEPEST:
        problem = _("This is nested too deeply.")
    elif isinstance(value, dict):
        for name, inner in value.items():
            check_storable(name, path)
            check_storable(inner, (*path, name))
    elif isinstance(value, list):
        for index, inner in enumerate(value):
            check_storable(inner, (*path, index))
    elif isinstance(value, str) and _NO_CHARACTER.search(value):
        problem = (
            _("Null characters are not allowed.")
            if "\0" in value
            else _("Surrogate characters are not allowed.")
        )
    elif isinstance(value, float) and not math.isfinite(value):
        problem = _("This number is too large, or is not a number.")
    if problem:
        raise exceptions.ValidationError({".".join(map(str, path)): problem} if path else problem)
