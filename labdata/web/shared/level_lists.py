"""Lists of levels or values, typed on one line."""

import re
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError

from labdata.display.text import typed
from labdata.web.shared.forms import parse_number


def split_list(text: str) -> list[str]:
    """At semicolons; without any, at a comma with a space after it, which no decimal comma has."""
    return [item.strip() for item in re.split(";" if ";" in text else r",\s", text) if item.strip()]


def parse_level(text: str) -> Any:
    """A number where it reads as one, else the word."""
    try:
        number = parse_number(text)
    except ValidationError as error:
        if error.code == "ambiguous":
            raise
        return text
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def typed_list(values: Iterable[Any]) -> str:
    return "; ".join(value if isinstance(value, str) else typed(value) for value in values)
