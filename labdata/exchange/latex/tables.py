"""A table with booktabs rules, to `\\input` into a paper."""

import textwrap
from collections.abc import Sequence

from labdata.display.blocks import Cell, Table, is_numeric
from labdata.exchange.formats.column_widths import column_needs, shares
from labdata.exchange.formats.shown_table import notes_of, text_of
from labdata.exchange.latex.text import latex_text

# In characters of small type on the line of a plain article, with the gap between two columns.
_ROOM, _GAP = 70, 3
_LINES_ON_A_PAGE = 36


def latex_table(table: Table) -> str:
    """A long table runs over pages. In a wide one the texts wrap, and then the type shrinks."""
    needs = column_needs(table, _GAP)
    least, whole = (sum(widths) for widths in zip(*needs, strict=True))
    right = [is_numeric(table, column) for column in range(len(needs))]
    columns, packages = "".join("r" if is_right else "l" for is_right in right), ["booktabs"]
    size = r"\small" if least <= _ROOM else r"\scriptsize\setlength{\tabcolsep}{3pt}"
    is_long = (
        _line_count(table, [share * max(least, _ROOM) - _GAP for share in shares(needs, _ROOM)])
        > _LINES_ON_A_PAGE
    )
    stretch = 1 if is_long else max(least / (1.35 * _ROOM), 1)
    if whole > _ROOM:
        packages.append("array")
        columns = "".join(
            rf">{{\ragged{'left' if is_right else 'right'}\arraybackslash}}"
            rf"p{{\dimexpr{0.995 * stretch * share:.4f}\linewidth-2\tabcolsep}}"
            for is_right, share in zip(right, shares(needs, _ROOM), strict=True)
        )
    caption = rf"\caption{{{latex_text(table.title)}}}"
    head = [r"\toprule", _row(table.headings), r"\midrule"]
    body = [*map(_row, table.rows), r"\bottomrule"]
    notes = [rf"\par\smallskip{{\footnotesize {latex_text(note)}\par}}" for note in notes_of(table)]
    if is_long:
        packages.append("longtable")
        lines = [r"\begingroup", size, rf"\begin{{longtable}}{{{columns}}}", caption + r" \\", *head]
        lines += [r"\endfirsthead", *head, r"\endhead", *body, r"\end{longtable}", *notes, r"\endgroup"]
    else:
        lines = [rf"\begin{{tabular}}{{{columns}}}", *head, *body, r"\end{tabular}"]
        if stretch > 1:
            packages.append("graphicx")
            lines = [r"\resizebox{\linewidth}{!}{%", *lines[:-1], lines[-1] + "}"]
        lines = [
            r"\begin{table}[htbp]",
            r"\centering",
            caption,
            r"\smallskip",
            size,
            *lines,
            *notes,
            r"\end{table}",
        ]
    return "\n".join([rf"% \usepackage{{{','.join(packages)}}}", *lines, ""])


def _line_count(table: Table, widths: Sequence[float]) -> int:
    """A float that is taller than the page loses its last rows."""
    return sum(
        max(
            [
                1,
                *(
                    len(textwrap.wrap(text_of(cell), max(int(width), 1)))
                    for cell, width in zip(row, widths, strict=False)
                ),
            ]
        )
        for row in (table.headings, *table.rows)
    )


def _row(cells: Sequence[str | Cell]) -> str:
    # booktabs reads a bracket after a rule as its option.
    line = " & ".join(latex_text(text_of(cell)) for cell in cells)
    return ("{}" if line.startswith("(") else "") + line + r" \\"
