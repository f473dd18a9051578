"""Each release's interface, as written from its own checkout, against the present one."""

import gzip
import json
import pkgutil
from importlib import import_module

import pytest

from analysis.moved import MOVED as ANALYSIS_MOVED
from api.moved import MOVED as API_MOVED
from labdata.moved import MOVED as LABDATA_MOVED
from tests.support import interface
from tests.support.sources import ROOT


@pytest.fixture(
    scope="module",
    params=sorted((ROOT / "tests/reference/interface").iterdir()),
    ids=lambda path: path.name.removesuffix(".json.gz"),
)
def released(request):
    return json.loads(gzip.decompress(request.param.read_bytes()))


def breaks(then, now):
    found = [f"{name} is gone" for name in then if name not in now]
    for name in then.keys() & now.keys():
        found += [f"{name} lost {fact}" for fact in set(then[name]["has"]) - set(now[name]["has"])]
        for need in set(now[name]["requires"]) - set(then[name]["requires"]):
            # Inside a field that is itself new, anything may be required.
            parent = need.rpartition(".")[0]
            if "." not in parent or parent in then[name]["has"]:
                found.append(f"{name} now requires {need}")
    return sorted(found)


def test_a_lost_argument_and_a_new_required_one_are_breaks():
    then = {"f": interface.call_of(lambda a, b=1: None), "g": interface.call_of(lambda: None)}
    assert breaks(then, then | {"f": interface.call_of(lambda a, b=1, c=2: None)}) == []
    assert breaks(then, {"f": interface.call_of(lambda a, *, b: None)}) == [
        "f lost 1: b",
        "f now requires b",
        "g is gone",
    ]


@pytest.mark.parametrize("part", ["routes", "tables"])
def test_routes_and_tables_keep_their_names(released, part):
    assert set(released[part]) - set(getattr(interface, part)()) == set()


@pytest.mark.parametrize("part", ["api", "commands", "tasks"])
def test_fields_flags_and_queued_messages_still_work(released, part):
    assert breaks(released[part], getattr(interface, part)()) == []


def test_public_python_names_can_be_called_as_before(released):
    now = {}
    for key in released["python_names"]:
        path, name = key.split()
        if hasattr(module := import_module(path), name):
            now[key] = interface.call_of(getattr(module, name))
    assert breaks(released["python_names"], now) == []


def test_paths_copied_into_a_sites_settings_still_lead_somewhere(released):
    assert all(pkgutil.resolve_name(path) for path in released["settings_paths"])


def test_an_old_path_gives_the_very_module_that_moved():
    for old, new in (ANALYSIS_MOVED | API_MOVED | LABDATA_MOVED).items():
        # This one needs the settings of a provider.
        if " " not in new and old != "labdata.web.oidc":
            assert import_module(old) is import_module(new), old


def test_a_split_module_has_the_names_of_all_its_parts():
    from labdata.records import files, raw_files
    from labdata.storage.files import read_json

    assert (files.store_raw, files.read_json) == (raw_files.store_raw, read_json)
