"""A page's CSV comes in the form that the Excel of the user's language opens."""

from labdata.display.text import decimal_mark


def excel_form() -> str:
    return "comma" if decimal_mark() == "," else "point"


def csv_query() -> str:
    """For a link to the API, whose own default never depends on the language."""
    return f"format=csv&excel={excel_form()}"
