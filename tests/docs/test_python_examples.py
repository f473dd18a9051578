"""Each Python example runs, and gives the values that its comments state."""

import ast
import re

import numpy as np
import pandas as pd
import pytest
from PIL import Image, ImageDraw

from tests.support.docs import PAGES, blocks
from tests.support.lab import CURVE

# These need a server: tests/api/test_recipes.py runs them.
WITH_A_SERVER = {"docs/guide/api.md", "docs/guide/client.md"}
NUMBER = r"(?<![\w.])\d+\.\d*"


def a_curve():
    cmod = np.arange(0, 4.2, 0.005)
    return {"cmod": cmod, "load": np.interp(cmod, *zip(*CURVE, strict=True))}


def a_table():
    random = np.random.default_rng(0)
    usual = {"rho_s_ef": 0.03, "fr1_mpa": 4, "stirrup_spacing_mm": 200, "h_mm": 300}
    table = pd.DataFrame({key: value * random.uniform(0.5, 1.5, 20) for key, value in usual.items()})
    table["s_rm_mm"] = 150 - 10 * table["fr1_mpa"] + random.normal(0, 2, 20)
    return {"table": table.rename(index="B{}".format)}


def a_photo():
    picture = Image.new("L", (1000, 1200), 170)
    ImageDraw.Draw(picture).line([(900, 1130), (940, 520)], fill=20, width=4)
    picture.save("face.jpg")
    return {}


# What a page's examples take for granted, all of it synthetic.
GIVEN = {
    "docs/methods/test-methods.md": a_curve,
    "docs/methods/statistics.md": a_table,
    "docs/methods/crack-photos.md": a_photo,
}


def check_comment(comment, value):
    shown = value.to_string() if isinstance(value, pd.DataFrame | pd.Series) else repr(value)
    numbers = [float(number) for number in re.findall(NUMBER, shown)]
    for stated in re.findall(NUMBER, comment):
        assert float(stated) in [round(number, len(stated.partition(".")[2])) for number in numbers], shown
    for word in re.findall(r'"(.*?)"', comment):
        assert word in shown


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python") and p not in WITH_A_SERVER])
def test_a_page_s_python(page, folder):
    names = GIVEN.get(page, dict)()
    for example in blocks(page, "python"):
        for statement in ast.parse(example).body:
            if isinstance(statement, ast.Expr):
                comment = example.splitlines()[statement.end_lineno - 1].partition("  # ")[2]
                check_comment(comment, eval(ast.unparse(statement), names))
            else:
                exec(ast.unparse(statement), names)


def test_a_comment_with_another_value_is_noticed():
    check_comment("v_kn 112.36", {"v_kn": 112.3612})
    for comment in ("112.35", '"tie"'):
        with pytest.raises(AssertionError):
            check_comment(comment, (112.3612, "strut"))
