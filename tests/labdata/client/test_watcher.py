"""The watched folder against a stand-in for the server, on a clock that the test moves."""

import ast
import os
import sys
import time
from datetime import datetime
from pathlib import Path

import pytest

from labdata.cli import main
from labdata.client import Client
from labdata.client.folder import Folder
from labdata.client.journal import Journal
from labdata.client.single_file import watcher_source
from labdata.client.watcher import Watcher


class Clock:
    strftime, time = staticmethod(time.strftime), staticmethod(time.time)
    now = 0.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    for module in ("folder", "watcher"):
        monkeypatch.setattr(f"labdata.client.{module}.time", clock)
    return clock


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "machine").mkdir()
    return tmp_path / "machine"


@pytest.fixture
def once(stand_in, folder, tmp_path, clock, monkeypatch, capsys):
    monkeypatch.setenv("LABDATA_TOKEN", "synthetic")
    monkeypatch.setenv("LABDATA_HOME", str(tmp_path / "home"))

    def run(*flags, campaign="trial"):
        code = main(["watch", str(folder), "--url", stand_in.url, "--campaign", campaign, "--once", *flags])
        return code, "".join(capsys.readouterr())

    return run


@pytest.fixture
def watcher(stand_in, folder, tmp_path, clock):
    said = []
    journal = Journal(tmp_path / "journal")
    made = Watcher(
        Client(stand_in.url, "t"), "trial", Folder(folder, settle_seconds=30), journal, said.append
    )

    def after(seconds):
        clock.sleep(seconds)
        made.send_settled()
        return said

    return after


def write(path, content=b"1,2\r\n", day="2026-03-31"):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content)
    moment = datetime.fromisoformat(f"{day}T23:30").timestamp()
    os.utime(path, (moment, moment))
    return path


def names(stand_in):
    return [fields["name"] for fields in stand_in.received]


def test_a_log_is_sent_once_with_its_date_and_the_folder_is_left_as_it_was(once, folder, stand_in):
    log = write(folder / "March" / "P1.csv", bytes(range(256)))
    before = (sorted(folder.rglob("*")), log.stat().st_mtime_ns, log.read_bytes())
    code, said = once()
    assert (code, "March/P1.csv: it waits on the Logs page. Why." in said) == (0, True)
    assert once()[0] == once(campaign="next")[0] == 0
    fields = {"campaign": b"trial", "file_date": b"2026-03-31", "unattended": b"true"}
    assert stand_in.received == [fields | {"name": "P1.csv", "file": bytes(range(256))}]
    assert (sorted(folder.rglob("*")), log.stat().st_mtime_ns, log.read_bytes()) == before


def test_a_growing_log_waits_although_the_machine_s_clock_is_behind(watcher, folder, stand_in):
    watcher(0)
    for rows in range(1, 5):
        write(folder / "P1.csv", b"1,2\n" * rows, day="2001-01-01")
        watcher(3), watcher(25)
    assert stand_in.received == []
    watcher(5)
    assert [fields["file"] for fields in stand_in.received] == [b"1,2\n" * 4]


def test_a_log_that_changes_is_sent_again_and_one_that_is_touched_or_copied_is_not(once, folder, stand_in):
    write(folder / "P1.csv"), once()
    write(folder / "P1.csv", day="2026-04-01"), write(folder / "copy.csv")
    assert "copy.csv: not sent, since it is the same as P1.csv." in once()[1]
    write(folder / "P1.csv", b"1,2\r\n3,4\r\n")
    assert "Check any test of its earlier version." in once()[1]
    assert names(stand_in) == ["P1.csv", "P1.csv"]


def test_logs_wait_for_a_server_that_is_away_and_that_is_said_once(watcher, folder, stand_in):
    write(folder / "P2.csv", b"2", day="2026-04-01"), write(folder / "P1.csv", b"1")
    stand_in.answers["GET"] = (503, b"")
    watcher(0), watcher(5)
    assert (len(watcher(5)), stand_in.received) == (1, [])
    stand_in.answers.clear()
    assert "The server answers again." in watcher(5)
    assert names(stand_in) == ["P1.csv", "P2.csv"]


@pytest.mark.parametrize("answer", [(413, b"<html>"), (500, b"")])
def test_a_file_that_fails_holds_up_no_other_and_is_sent_by_the_next_run(once, folder, stand_in, answer):
    write(folder / "P1.csv", b"1"), write(folder / "P2.csv", b"2", day="2026-04-01")
    stand_in.answers["P1.csv"] = answer
    code, said = once()
    assert (code, names(stand_in), "left for the next run: P1.csv" in said) == (1, ["P2.csv"], True)
    stand_in.answers.clear()
    assert (once()[0], names(stand_in)) == (0, ["P2.csv", "P1.csv"])


def test_a_file_that_the_machine_has_locked_is_sent_when_it_is_free(watcher, folder, stand_in, monkeypatch):
    log, really_open = write(folder / "P1.csv"), Path.open

    def locked(path, *arguments, **named):
        if path == log:
            raise PermissionError("used by another process")
        return really_open(path, *arguments, **named)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", locked)
        watcher(0)
        assert watcher(3) == ["P1.csv: not sent, and will be tried again. used by another process"]
    watcher(30)
    assert names(stand_in) == ["P1.csv"]


def test_what_is_no_log_is_left(once, folder, stand_in, tmp_path):
    for name in ("~$P1.xlsx", "P1.PDF", "Thumbs.db", ".git/config", "P1.TRA", "P2.csv"):
        write(folder / name, name.encode())
    write(folder / "empty.tra", b""), write(folder / "old.tra", day="2025-01-01")
    (folder / "link.tra").symlink_to(write(tmp_path / "outside"))
    once("--pattern", "*.tra", "--since", "2026-01-01")
    assert names(stand_in) == ["P1.TRA"]
    once()
    assert names(stand_in) == ["P1.TRA", "old.tra", "P2.csv"]


def test_a_journal_that_was_cut_off_loses_only_its_last_line(once, folder, stand_in, tmp_path):
    write(folder / "P1.csv", b"1"), write(folder / "P2.csv", b"2", day="2026-04-01"), once()
    (journal,) = (tmp_path / "home").rglob("*.jsonl")
    journal.write_bytes(journal.read_bytes()[:-20])
    once(), once()
    assert names(stand_in) == ["P1.csv", "P2.csv", "P2.csv"]


@pytest.mark.parametrize(
    ("request_for", "status", "cause"),
    [("GET", 401, "does not accept the token"), ("GET", 404, "no campaign"), ("P1.csv", 403, "may not send")],
)
def test_a_wrong_token_or_campaign_ends_the_program(once, folder, stand_in, request_for, status, cause):
    write(folder / "P1.csv")
    stand_in.answers[request_for] = (status, {"errors": [{"field": None, "code": "x", "message": "No."}]})
    code, said = once()
    assert (code, cause in said) == (1, True)


def test_the_single_file_has_the_syntax_of_python_3_8_and_needs_only_the_standard_library():
    tree = ast.parse(watcher_source(), feature_version=(3, 8))
    imported = {node.module for node in tree.body if isinstance(node, ast.ImportFrom)}
    imported |= {name.name for node in tree.body if isinstance(node, ast.Import) for name in node.names}
    assert {name.split(".")[0] for name in imported} <= sys.stdlib_module_names
    defined = [node.name for node in tree.body if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    assert len(defined) == len(set(defined)) > 10
