"""Any text as LaTeX that pdfLaTeX sets without a package, and in which nothing is a command."""

import re
import unicodedata

from analysis.notes import SUBSCRIPT

_MATHS = {
    **{"−": "-", "×": r"\times", "·": r"\cdot", "±": r"\pm", "≤": r"\leq", "≥": r"\geq", "≈": r"\approx"},
    **{"≠": r"\neq", "√": r"\surd", "∞": r"\infty", "→": r"\rightarrow", "′": "'", "°": r"^\circ"},
    **{"<": "<", ">": ">", "|": "|", "µ": r"\mu", "λ": r"\lambda", "Λ": r"\Lambda", "ε": r"\varepsilon"},
    **{"⌀": r"\oslash", "∑": r"\Sigma", "ϕ": r"\phi", "⁻": "^{-}", "∗": "*"},
    **{digit: f"^{value}" for value, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{c: "\\" + unicodedata.name(c).split()[-1].lower() for c in "αβγδζηθικμνξπρστυφχψω"},
    **{c: "\\" + unicodedata.name(c).split()[-1].title() for c in "ΓΔΘΞΠΣΦΨΩ"},
}
_SIGNS = {
    **{sign: f"${{}}{maths}$" if maths[0] == "^" else f"${maths}$" for sign, maths in _MATHS.items()},
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    # After the end of a row these would be its options.
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", '"': "''"},
    **{
        "–": "--",
        "—": "---",
        "…": r"\dots{}",
        "“": "``",
        "”": "''",
        "‘": "`",
        "’": "'",
        "‰": r"\textperthousand{}",
    },
    **{
        "\u00a0": "~",
        "\u202f": r"\,",
        "\n": " ",
        "\r": " ",
        "\t": " ",
        "¿": "?`",
        "¡": "!`",
        "«": "``",
        "»": "''",
    },
    **{
        "ß": r"\ss{}",
        "ø": r"\o{}",
        "Ø": r"\O{}",
        "ł": r"\l{}",
        "Ł": r"\L{}",
        "ı": r"\i{}",
        "€": r"\texteuro{}",
    },
    **{"æ": r"\ae{}", "§": r"\S{}", "½": "1/2", "º": r"\textordmasculine{}", "ª": r"\textordfeminine{}"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_MINUS = re.compile(r"(?<![^\s(])-(?=\d)")


def latex_text(text: str) -> str:
    """A character that LaTeX lacks is spelt out, as in a PDF report: `[U+4E2D]`."""
    parts = SUBSCRIPT.split(_MINUS.sub("−", unicodedata.normalize("NFC", text)))
    escaped = ("".join(map(_character, part)) for part in parts)
    return "".join(rf"\textsubscript{{{part}}}" if i % 2 else part for i, part in enumerate(escaped))


def _character(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    if " " <= character <= "~":
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"
