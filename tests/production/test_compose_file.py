"""What can be said of the deployment's files without a Docker engine."""

import re
import subprocess
import sys
import tomllib

from labdata.jobs.runner import QUEUES
from tests.production.compose import FILE, OURS, SERVICES, filled_in_env_file
from tests.support.sources import ROOT


def test_the_file_follows_the_compose_specification():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", FILE]
    run = subprocess.run(check, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


def test_secrets_have_no_default_and_the_example_asks_for_each():
    uses = re.findall(r"\$\{(\w+)(:?[-?]?)", FILE.read_text())
    assert {kind for name, kind in uses if re.search("PASSWORD|SECRET", name)} == {":?"}
    assert {name for name, kind in uses if kind == ":?"} == filled_in_env_file().keys()


def test_each_queue_has_workers_of_its_own():
    workers = [
        s["command"][-1] for s in SERVICES.values() if s.get("command", [])[:2] == ["labdata", "worker"]
    ]
    assert sorted(workers) == sorted(QUEUES)


def test_services_wait_for_what_they_need_and_only_the_web_server_is_published():
    for name, service in SERVICES.items():
        assert ("healthcheck" in service) == (name != "migrate")
        assert service.get("ports") == (["127.0.0.1:8000:8000"] if name == "web" else None)
        assert service.get("depends_on", {}).keys() <= SERVICES.keys() - {name}
    for name in set(OURS) - {"migrate"}:
        assert SERVICES[name]["depends_on"]["migrate"] == {"condition": "service_completed_successfully"}
        assert SERVICES[name]["volumes"] == [f"data:{SERVICES[name]['environment']['LABDATA_HOME']}"]


def test_the_database_url_fits_the_database_service():
    url = "postgres://{POSTGRES_USER}:{POSTGRES_PASSWORD}@postgres:5432/{POSTGRES_DB}"
    assert SERVICES["web"]["environment"]["DATABASE_URL"] == url.format(**SERVICES["postgres"]["environment"])


def test_the_image_is_not_root_and_is_given_all_that_the_wheel_needs():
    assert re.findall(r"^USER (\S+)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == ["labdata"]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed = {*wheel["packages"], *wheel["force-include"], project["project"]["readme"], "pyproject.toml"}
    assert needed <= set(re.findall(r"^!(\S+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))


def test_every_variable_is_documented():
    sources = [*(ROOT / "labdata/settings").glob("*.py"), ROOT / "labdata/home.py"]
    read = re.findall(r'(?:env\.\w+|needed|environ\.get)\("(\w+)"', "".join(p.read_text() for p in sources))
    page = (ROOT / "docs/admin/running.md").read_text()
    assert len(read) > 15
    assert [name for name in read if f"`{name}`" not in page] == []
