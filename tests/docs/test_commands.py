"""The `labdata` commands in the docs, in this process."""

import shlex
from importlib import import_module

import pandas as pd
import pytest

from labdata.cli import main
from labdata.cli.campaigns import import_
from labdata.discovery import modules_below
from labdata.records.models import Specimen
from tests.support.docs import PAGES, command_lines
from tests.support.sources import ROOT

LINES = sorted({line for page in PAGES for line in command_lines(page, "labdata")})
MODULES = {
    module.__name__.rpartition(".")[2].removesuffix("_").replace("_", "-"): module.__name__
    for module in modules_below("labdata.cli", "*.[!_]*")
}
ON_FILES = {name for name, module in MODULES.items() if ".files." in module}


def arguments(line):
    """Without the comment, the redirection, and the brackets around optional flags."""
    words = [word.strip("[]") for word in shlex.split(line, comments=True)[1:]]
    return words[: words.index(">")] if ">" in words else words


def lines_of(commands):
    return [line for line in LINES if arguments(line)[0] in commands]


@pytest.mark.parametrize("line", lines_of(ON_FILES))
def test_a_command_on_files_answers(line, folder, capsys):
    status = main(arguments(line))
    printed = capsys.readouterr()
    assert (status, bool(printed.out)) == (0, True), printed.err


def test_the_imports(roof_beams, folder, monkeypatch, capsys):
    # The test's database is there already.
    monkeypatch.setattr(import_, "start_django", lambda: None)
    monkeypatch.setattr(import_, "prepare_database", lambda: None)
    pd.DataFrame({"Prism": ["P1"], "Width (mm)": [150]}).to_excel("castings.xlsx", index=False)
    for line in lines_of({"import"}):
        assert main(arguments(line)) == 0, capsys.readouterr().err
    cube = Specimen.objects.get()
    assert (cube.values["slump_mm"], str(cube.tests.get().tested_on)) == (120, "2026-04-03")


@pytest.mark.parametrize("line", sorted(set(LINES) - set(lines_of({*ON_FILES, "import"}))))
def test_a_command_on_an_installation_has_these_flags(line, monkeypatch):
    """Parsed only: each would start a server or replace a database. They have tests of their own."""
    words, reached = arguments(line), []
    monkeypatch.setattr(import_module(MODULES[words[0]]), "run", reached.append)
    assert (main(words), len(reached)) == (0, 1)


def test_the_list_of_commands_is_whole():
    page = (ROOT / "docs/admin/running.md").read_text(encoding="utf-8")
    assert [name for name in MODULES if f"`{name}`" not in page] == []
