"""Arithmetic over named columns, such as `v_test_kn * 1000 / (b_mm * d_mm * sqrt(fc_mpa))`.

The grammar is this module's own, so no text reaches Python, and a column may be named `lambda` or `as`.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from graphlib import CycleError, TopologicalSorter
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.notes import InputError

MAX_LENGTH = 1000
MAX_DEPTH = 30

Numbers = NDArray[np.float64]


@dataclass(frozen=True)
class _Operation:
    function: Callable[..., Any]
    arguments: int


def _tan_of_degrees(angle: Numbers) -> Numbers:
    return np.where(angle % 180 == 90, np.nan, np.tan(np.radians(angle)))


_OF_ONE: dict[str, Callable[..., Any]] = {
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "abs": np.abs,
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "sind": lambda angle: np.sin(np.radians(angle)),
    "cosd": lambda angle: np.cos(np.radians(angle)),
    "tand": _tan_of_degrees,
}
_OF_SEVERAL: dict[str, Callable[..., Any]] = {
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}
FUNCTIONS = (*_OF_ONE, *_OF_SEVERAL, "pi")

_OPERATORS: dict[str, Callable[..., Any]] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
_SPELLINGS = {"**": "^", "×": "*", "·": "*", "−": "-", ";": ","}
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>[^\W\d]\w*)|(?P<sign>\*\*|\S)"
)

_Step = float | str | _Operation


@dataclass(frozen=True)
class Formula:
    """`names` are those that it reads, in the order in which they first appear."""

    text: str
    names: tuple[str, ...]
    _steps: tuple[_Step, ...] = field(repr=False)

    def evaluate(self, values: Mapping[str, ArrayLike]) -> Numbers:
        """Columns and single numbers broadcast together.

        The result is NaN where a name is blank, and where any step has no finite real value.
        """
        if missing := [name for name in self.names if name not in values]:
            raise InputError(
                "formula_name", "Nothing is given for: {names}.", field="formula", names=", ".join(missing)
            )
        stack: list[Numbers] = []
        for step in self._steps:
            if isinstance(step, _Operation):
                arguments = [stack.pop() for _ in range(step.arguments)][::-1]
                with np.errstate(all="ignore"):
                    result = step.function(*arguments)
                # NumPy takes a blank to the power of 0, and 1 to the power of a blank, for 1.
                for argument in arguments:
                    result = np.where(np.isnan(argument), np.nan, result)
            else:
                result = _numbers(step, values[step]) if isinstance(step, str) else step
            stack.append(np.where(np.isfinite(result), result, np.nan))
        return stack.pop()


def parse_formula(text: str) -> Formula:
    """Raises InputError, which names the cause and its place."""
    if len(text) > MAX_LENGTH:
        raise InputError(
            "formula_too_long", "A formula has at most {most} characters.", field="formula", most=MAX_LENGTH
        )
    steps = _Parser(text).parse()
    return Formula(text, tuple(dict.fromkeys(step for step in steps if isinstance(step, str))), steps)


def in_working_order(formulas: Mapping[str, Formula]) -> list[str]:
    """The names of formulas that may read one another, each after those that it reads."""
    needs = {key: [name for name in formula.names if name in formulas] for key, formula in formulas.items()}
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        raise InputError(
            "formula_cycle",
            "A formula cannot depend on itself: {circle}.",
            field="formula",
            circle=" → ".join(reversed(error.args[1])),
        ) from None


def _numbers(name: str, values: ArrayLike) -> Numbers:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise text_in_formula(name) from None


def text_in_formula(name: str) -> InputError:
    return InputError(
        "formula_text", "“{name}” holds text, and a formula needs numbers.", field="formula", name=name
    )


class _Parser:
    """Descends from sums to single values, and writes the steps in the order in which they are worked."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = list(_TOKEN.finditer(text))
        self.place = self.depth = 0
        self.steps: list[_Step] = []

    def parse(self) -> tuple[_Step, ...]:
        for token in self.tokens:
            # max(x, 0,5) would pass as the largest of three values.
            if token["number"] and re.match(",[0-9]", self.text[token.end() :]):
                raise InputError(
                    "formula_comma",
                    "Write decimals with a point, and put a space after a comma between two values.",
                    field="formula",
                )
        self._sum()
        if self.place < len(self.tokens):
            self._refuse()
        return tuple(self.steps)

    def _take(self, *signs: str) -> str:
        """The next token if it is one of these signs, and else nothing."""
        written = self.tokens[self.place][0] if self.place < len(self.tokens) else ""
        if (sign := _SPELLINGS.get(written, written)) not in signs:
            return ""
        self.place += 1
        return sign

    def _sum(self) -> None:
        self._product()
        while sign := self._take("+", "-"):
            self._product()
            self.steps.append(_Operation(_OPERATORS[sign], 2))

    def _product(self) -> None:
        self._signed()
        while sign := self._take("*", "/"):
            self._signed()
            self.steps.append(_Operation(_OPERATORS[sign], 2))

    def _signed(self) -> None:
        # Every way down passes here.
        if self.depth > MAX_DEPTH:
            raise InputError(
                "formula_too_deep",
                "A formula has at most {most} levels of brackets, signs and powers.",
                field="formula",
                most=MAX_DEPTH,
            )
        self.depth += 1
        if sign := self._take("+", "-"):
            self._signed()
            self.steps += [_Operation(np.negative, 1)] if sign == "-" else []
        else:
            self._value()
            if self._take("^"):
                self._signed()
                self.steps.append(_Operation(np.power, 2))
        self.depth -= 1

    def _value(self) -> None:
        if self._take("("):
            self._sum()
            self._close()
            return
        if self.place == len(self.tokens) or (token := self.tokens[self.place])["sign"]:
            self._refuse()
        if token["number"] and not np.isfinite(float(token[0])):
            self._refuse()
        self.place += 1
        if token["number"]:
            self.steps.append(float(token[0]))
        elif self._take("("):
            self._call(token[0])
        else:
            self.steps.append(token[0])

    def _call(self, written: str) -> None:
        if (name := written.lower()) not in FUNCTIONS:
            raise InputError(
                "formula_function",
                "There is no function “{name}”. The functions are: {known}.",
                field="formula",
                name=written,
                known=", ".join(FUNCTIONS),
            )
        if name == "pi":
            self.steps.append(np.pi)
        elif name in _OF_ONE:
            self._sum()
            self.steps.append(_Operation(_OF_ONE[name], 1))
        else:
            self._sum()
            count = 1
            while self._take(","):
                self._sum()
                count += 1
            if count == 1:
                raise InputError(
                    "formula_arguments",
                    "“{name}” compares two or more values of one row.",
                    field="formula",
                    name=name,
                )
            self.steps.append(_Operation(_OF_SEVERAL[name], count))
        self._close()

    def _close(self) -> None:
        if not self._take(")"):
            self._refuse()

    def _refuse(self) -> NoReturn:
        if self.place == len(self.tokens):
            raise InputError(
                "formula_unfinished",
                "The formula ends too early: a value or a closing bracket is missing.",
                field="formula",
            )
        token = self.tokens[self.place]
        raise InputError(
            "formula_syntax",
            "“{text}” cannot stand at character {place}. Join numbers and columns with + - * / and ^.",
            field="formula",
            text=token[0],
            place=token.start() + 1,
        )
