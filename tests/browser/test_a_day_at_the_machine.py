"""Finding a specimen, and a log that arrives by itself. Synthetic, with values from `tests.support.lab`."""

import os
import subprocess
import sys
from datetime import datetime

import pytest
from playwright.sync_api import expect

from labdata.client import Client
from tests.support.lab import PRISM, prism_log


@pytest.mark.parametrize("width", [390, 1366])
def test_a_specimen_is_found_by_its_code_from_another_campaign(page, rest, width):
    slug, code = f"search-{width}", f"LOST{width}-P1"
    rest("campaigns/", slug=slug, title="Synthetic search", synthetic=True)
    specimen = rest("specimens/", campaign=slug, code=code, kind="cube")["id"]
    page.set_viewport_size({"width": width, "height": 844})
    page.goto("/campaigns/montesdeoca-2022/mixes/")
    box = page.get_by_role("searchbox", name="Find a code")
    expect(box).to_be_in_viewport()
    box.fill(code.lower())
    box.press("Enter")
    page.wait_for_url(f"**/specimens/{specimen}/")


def test_a_log_from_a_known_machine_is_waiting_as_a_draft(page, rest, server, tmp_path):
    rest("campaigns/", slug="watched", title="Synthetic watched folder", synthetic=True)
    for code in ("P1", "P2"):
        rest("specimens/", campaign="watched", code=code, kind="prism", **PRISM)
    page.goto("/account/")
    page.get_by_label("Name").fill("press")
    page.get_by_role("button", name="Make a token").click()
    token = page.locator("#secret").inner_text()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the program").click()
    program, folder = tmp_path / download.value.suggested_filename, tmp_path / "machine"
    download.value.save_as(program)
    folder.mkdir()

    def machine_writes(name, scale):
        # A heading of its own, so that no other test has made this layout known.
        (folder / name).write_bytes(prism_log(scale).replace(b"Load [kN]", b"Press load [kN]"))
        os.utime(folder / name, (datetime(2026, 3, 31, 12).timestamp(),) * 2)
        # -I and -S leave only the standard library.
        command = [sys.executable, "-I", "-S", program, folder, "--url", server.url, "--campaign", "watched"]
        environment = {"LABDATA_TOKEN": token, "LABDATA_HOME": str(tmp_path / "home")}
        environment |= {name: os.environ[name] for name in ("TZ", "LD_LIBRARY_PATH") if name in os.environ}
        return subprocess.run(
            [*command, "--once"], env=environment, capture_output=True, text=True, check=True
        )

    assert "Nobody has confirmed a log of this layout yet." in machine_writes("P1.csv", 1).stdout
    page.goto("/campaigns/watched/")
    page.get_by_role("link", name="Logs to confirm").click()
    page.get_by_role("button", name="Confirm").click()
    page.wait_for_url(lambda url: "/confirm/" not in url)

    said = machine_writes("P2 año.csv", 1.5).stdout
    assert ("its test is at" in said, "Files sent: 1." in said) == (True, True)
    page.goto("/campaigns/watched/")
    page.get_by_role("link", name="Tests to review").click()
    row = page.get_by_role("row").filter(has_text="P2")
    for text in ("draft", "31 Mar 2026", "6.00"):
        expect(row).to_contain_text(text)

    client = Client(server.url, token)
    assert client.table("watched")["fr1_mpa"].to_dict() == pytest.approx({"P1": 4.0, "P2": 6.0})
    assert client.origins("watched").loc["P2", "fr1_mpa"] == "measured"
    tests = client.records("tests/", campaign="watched", page_size=1)
    curve = client.curve(tests[1]["id"])
    assert (len(curve), curve["load_kn"].max(), curve["cmod_mm"].max()) == pytest.approx((841, 22.5, 4.2))
