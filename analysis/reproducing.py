"""Ends a downloaded analysis's script: shows the result, and checks it against the stored one."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from analysis.plain_data import as_json

# Processors and library versions differ in the last digits, and more so after a fit or a search.
TOLERANCE, _ZERO = 1e-6, 1e-12
_DIFFERENCES_SHOWN = 20


def show_and_check(result: Any, stored: Path) -> int:
    """Writes `result.json` beside `stored`. Returns the exit status: 0 if every number agrees."""
    found = as_json(result)
    stored.with_name("result.json").write_text(json.dumps(found, indent=1), encoding="utf-8")
    for name, value in found.items():
        _show(name, value)
    pairs = list(_numbers(json.loads(stored.read_text(encoding="utf-8")), found, "result"))
    differing = [(path, was, now) for path, was, now in pairs if not _agree(was, now)]
    for path, was, now in differing[:_DIFFERENCES_SHOWN]:
        print(f"{path} is stored as {was}, but comes out as {now}")
    print(f"\n{len(pairs) - len(differing)} of {len(pairs)} numbers agree with {stored.name}.")
    return int(bool(differing) or not pairs)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _agree(was: Any, now: Any) -> bool:
    return _is_number(was) and _is_number(now) and math.isclose(was, now, rel_tol=TOLERANCE, abs_tol=_ZERO)


def _show(name: str, value: Any) -> None:
    if _is_number(value):
        print(f"{name} = {value:.6g}")
    elif isinstance(value, list) and value and isinstance(value[0], dict) and "template" not in value[0]:
        table = pd.json_normalize(value, max_level=1)
        table = table.loc[:, ~table.map(lambda cell: isinstance(cell, list | dict)).any()]
        if not table.select_dtypes("number").empty:
            # A Windows console may not have every character of a name.
            text = table.to_string(index=False, max_rows=30, max_cols=12, max_colwidth=30)
            print(f"\n{name}\n{text}\n".encode("ascii", "backslashreplace").decode())


def _numbers(stored: Any, found: Any, path: str) -> Iterator[tuple[str, Any, Any]]:
    """Fields that only one has are the application's additions, as are some of the notes."""
    if isinstance(stored, dict) and isinstance(found, dict):
        for key in stored:
            if key in found and key != "notes":
                yield from _numbers(stored[key], found[key], f"{path}.{key}")
    elif isinstance(stored, list) and isinstance(found, list):
        if len(stored) != len(found):
            yield f"the length of {path}", len(stored), len(found)
        for index, pair in enumerate(zip(stored, found, strict=False)):
            yield from _numbers(*pair, f"{path}.{index}")
    elif _is_number(stored) or _is_number(found) or (stored is None) != (found is None):
        yield path, str(stored)[:60] if isinstance(stored, dict | list) else stored, found
