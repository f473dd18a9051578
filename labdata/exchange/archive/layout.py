"""Where things are in an archive. Paths count from the archive's one root folder."""

import re
from pathlib import PurePosixPath

from analysis.notes import InputError

# Raise this with any change to the paths or to `tables`, and keep reading the earlier formats.
FORMAT = 2
MEDIA_TYPE = "application/vnd.eln+zip"

METADATA = "ro-crate-metadata.json"
FOLDER = "campaign/"
MANIFEST = f"{FOLDER}labdata.json"
README = f"{FOLDER}README.txt"
DICTIONARY = f"{FOLDER}data-dictionary.csv"
TABLE = f"{FOLDER}campaign-table.csv"
ORIGINS = f"{FOLDER}campaign-table-origins.csv"
HISTORY = f"{FOLDER}history.csv"


def records_path(table: str) -> str:
    return f"{FOLDER}records/{table}.csv"


def raw_path(sha256: str, file_name: str) -> str:
    """Named by its hash, so that no user's text becomes a path. The suffix tells other programs its type."""
    suffix = PurePosixPath(file_name).suffix.lower()
    return f"{FOLDER}raw/{sha256}{suffix if re.fullmatch(r'[.][a-z0-9]{1,8}', suffix) else ''}"


def series_path(series: int) -> str:
    return f"{FOLDER}series/{series}.parquet"


def curve_path(test: int) -> str:
    return f"{FOLDER}curves/{test}.csv"


def analysis_path(analysis: int, name: str) -> str:
    return f"{FOLDER}analyses/{analysis}/{name}"


def invalid(place: str, cause: str) -> InputError:
    return InputError(
        "archive_invalid", "The archive cannot be used. {place}: {cause}", place=place, cause=cause[:500]
    )
