"""The recipes of docs/guide/api.md, as they stand there, against the real server."""

import json
import os
import re
import subprocess
import time

import numpy as np
import pandas as pd
import pytest
import requests

from api.urls import router
from tests.support.docs import blocks
from tests.support.lab import CURVE_RESULTS, prism_log
from tests.support.sources import ROOT

PAGE = (ROOT / "docs/guide/api.md").read_text(encoding="utf-8")
PUBLISHED = pd.read_csv(ROOT / "tests/reference/montesdeoca-2022/expected_crack_summary.csv")


def recipe(language, page="docs/guide/api.md"):
    (text,) = blocks(page, language)
    return text


def test_the_page_names_every_resource():
    words = {word for url in router.urls for word in re.findall(r"[\^/]([a-z-]+)(?=/)", str(url.pattern))}
    assert "campaigns" in words
    assert {word for word in words if f"{word}/" not in PAGE} == set()


def test_the_curl_and_pandas_recipes(server, tmp_path, monkeypatch):
    monkeypatch.setenv("LABDATA_URL", server.url)
    monkeypatch.setenv("LABDATA_TOKEN", server.token())
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def get(route):
        headers = {"Authorization": f"Token {os.environ['LABDATA_TOKEN']}"}
        return requests.get(f"{server.url}/api/v1/{route}", headers=headers).json()

    def finished(route):
        for _ in range(1200):
            if (found := get(route))["status"] not in ("queued", "running"):
                break
            time.sleep(0.25)
        assert found["status"] == "done", found["error"]
        return found

    (tmp_path / "P1.csv").write_bytes(prism_log())
    subprocess.run(["bash", "-euc", recipe("bash")], cwd=tmp_path, check=True)
    beams = pd.read_csv(tmp_path / "beams.csv")
    assert list(beams["specimen"]) == list(PUBLISHED["beam"])
    assert list(beams["s_rm_mm"]) == pytest.approx(list(PUBLISHED["spacing_mean_mm"]), abs=0.51)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "vigas.csv", sep=";", decimal=","), beams)
    assert get("campaigns/roof-beams/")["description"] == "Second casting"
    finished(f"uploads/{get('uploads/?campaign=roof-beams')['results'][0]['id']}/")
    anova = finished(f"analyses/{json.loads((tmp_path / 'analysis.json').read_text())['id']}/")["result"][
        "anova"
    ]
    assert {"dosage", "cover"} < {row["factor"] for row in anova}

    made = {}
    exec(recipe("python"), made)
    assert list(made["specimens"]["code"]) == list(made["beams"]["specimen"]) == list(beams["specimen"])
    assert {key: made["tests"][f"results.{key}"][0] for key in CURVE_RESULTS} == pytest.approx(CURVE_RESULTS)
    # The synthetic log peaks at 15 kN and has 12.5 kN at 0.5 mm.
    _, cmod, load = made["curve"].to_numpy().T
    assert (cmod[-1], load[-1], load.max()) == pytest.approx((0.5, 12.5, 15))
    with_client = {}
    exec(recipe("python", "docs/guide/client.md"), with_client)
    assert list(with_client["beams"].index) == list(PUBLISHED["beam"])
    assert with_client["curve"]["load_kn"].max() == pytest.approx(15)
    design = np.column_stack([np.ones(len(beams)), beams["cover_mm"], beams["h_mm"]])
    least_squares = np.linalg.lstsq(design, beams["s_rm_mm"])[0][1:]
    assert list(made["terms"]["coefficient"][["cover_mm", "h_mm"]]) == pytest.approx(least_squares)
