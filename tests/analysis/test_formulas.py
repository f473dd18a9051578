"""Expected numbers are worked by hand, or by pandas."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.formulas import in_working_order, parse_formula
from analysis.notes import InputError

NAN = np.nan


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * 3", 7),
        ("10 - 4 - 3", 3),
        ("24 / 4 / 2", 3),
        ("24 / 4 * 2", 12),
        ("-3^2", -9),
        ("2^3^2", 512),
        ("2 ** -1 * 6", 3),
        ("(1 + 2) × 3 − .5e1", 4),
        ("SQRT(16) + cbrt(-27) + abs(-2)", 3),
        ("ln(exp(2)) + log10(1000)", 5),
        ("min(3, 1, 2) + max(3; 7)", 8),
        ("sind(30) + cosd(60) + tand(45)", 2),
        ("pi() * 10^2 / 4", 78.539816),
        ("lambda * as", 6),
    ],
)
def test_arithmetic(text, expected):
    assert parse_formula(text).evaluate({"lambda": 2, "as": 3}) == pytest.approx(expected)


def test_columns_and_constants_broadcast():
    formula = parse_formula("k * v_test_kn / (b_mm * d_mm * sqrt(fc_mpa)) + 0 * k")
    assert formula.names == ("k", "v_test_kn", "b_mm", "d_mm", "fc_mpa")
    given = {"k": 1000, "v_test_kn": [100, 90, None], "b_mm": 200, "d_mm": 250, "fc_mpa": [25, 36, 30]}
    np.testing.assert_allclose(formula.evaluate(given), [0.4, 0.3, NAN])


@pytest.mark.parametrize(
    "text",
    [
        *("blank^0", "1^blank", "0 * blank", "max(blank, 1)", "min(1 / 0, 5)", "1 / (1 / 0)"),
        *("sqrt(-1)", "(-8)^0.5", "ln(0)", "9^9^9^9", "tand(90)"),
    ],
)
def test_a_blank_or_an_undefined_step_gives_a_blank(text):
    assert np.isnan(parse_formula(text).evaluate({"blank": NAN}))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "ends too early"),
        ("(a + 1", "ends too early"),
        ("2 a", "“a” cannot stand at character 3"),
        ("a.real", "“.” cannot stand"),
        ("a[0]", "cannot stand"),
        ("a < 1", "“<” cannot stand"),
        ("1e999", "cannot stand"),
        ("sqrt(1, 2)", "“,” cannot stand"),
        ("log(a)", "no function “log”"),
        ("__import__('os')", "no function “__import__”"),
        ("max(a)", "two or more"),
        ("max(a, 0,5)", "with a point"),
        ("(" * 31 + "1" + ")" * 31, "30 levels"),
        ("-" * 900 + "1", "30 levels"),
        ("1+" * 500 + "1", "1000 characters"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_formula(text)


def test_the_largest_formulas_work():
    assert parse_formula("1+" * 499 + "1").evaluate({}) == 500
    assert parse_formula("(" * 30 + "1" + ")" * 30).evaluate({}) == 1


def test_names_must_be_given_as_numbers():
    with pytest.raises(InputError, match="Nothing is given for: b"):
        parse_formula("a + b").evaluate({"a": 1})
    with pytest.raises(InputError, match="“a” holds text"):
        parse_formula("a").evaluate({"a": ["water"]})


def test_formulas_are_ordered_and_circles_refused():
    formulas = {"c": parse_formula("b + x"), "b": parse_formula("a"), "a": parse_formula("x")}
    assert in_working_order(formulas) == ["a", "b", "c"]
    with pytest.raises(InputError, match="c → b → a → c"):
        in_working_order(formulas | {"a": parse_formula("c")})


_EXPRESSIONS = st.recursive(
    st.sampled_from(["1", "2", "7"]),
    lambda inner: (
        st.builds("{} {} {}".format, inner, st.sampled_from("+-*"), inner)
        | st.builds("({})".format, inner)
        | st.builds("-{}".format, inner)
    ),
    max_leaves=8,
)


@settings(max_examples=40, deadline=None)
@given(_EXPRESSIONS)
def test_precedence_agrees_with_pandas(text):
    assert parse_formula(text).evaluate({}) == pd.eval(text, engine="python")
