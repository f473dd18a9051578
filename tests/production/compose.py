"""Runs the commands of docker-compose.yml, with its environment, as local processes.

Only the places change: host names and ports become local ones, and /data a scratch folder.
"""

import json
import os
import re
import secrets
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import yaml

from tests.production.clients import eventually
from tests.support.live import LABDATA
from tests.support.services import RedisServer, free_port, wait_for_port
from tests.support.sources import ROOT

FILE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(FILE.read_text())["services"]
OURS = [name for name, service in SERVICES.items() if "build" in service]
PUBLIC_URL = "https://labdata.example.org"
# What the TLS proxy adds.
PROXIED = {"Host": "labdata.example.org", "X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.1"}
PROGRAMS = {
    "labdata": LABDATA,
    "python": [sys.executable],
    "gunicorn": [sys.executable, "-m", "gunicorn"],
    "celery": [sys.executable, "-m", "celery"],
}


def filled_in_env_file():
    """.env.example, completed as its comments say."""
    blank = re.findall(r"^(\w+)=$", (ROOT / ".env.example").read_text(), re.MULTILINE)
    return {name: PUBLIC_URL if name == "LABDATA_PUBLIC_URL" else secrets.token_hex(32) for name in blank}


class Stack:
    def __init__(self, folder, postgres_url):
        self.folder, self.variables, self.processes = folder, filled_in_env_file(), {}
        self.port, self.redis_port = free_port(), RedisServer().port
        self.url = f"http://127.0.0.1:{self.port}"
        self._places = {
            r"^postgres://labdata:\w+@postgres:5432/labdata$": postgres_url,
            r"@redis:6379/": f"@127.0.0.1:{self.redis_port}/",
            r"^6379$": str(self.redis_port),
            r"(0\.0\.0\.0|127\.0\.0\.1):8000": f"127.0.0.1:{self.port}",
            r"^/data$": str(folder / "data"),
        }

    def _local(self, text):
        def value(found):
            name, kind, default = found.groups()
            return self.variables[name] if kind == "?" else self.variables.get(name, default)

        text = re.sub(r"\$\{(\w+):([-?])([^}]*)\}", value, text)
        for pattern, place in self._places.items():
            text = re.sub(pattern, place, text)
        return text

    def _call(self, name, command):
        service, (program, *arguments) = SERVICES[name], map(self._local, command)
        environment = {key: os.environ[key] for key in ("PATH", "HOME") if key in os.environ}
        environment |= {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"}
        environment |= self.variables if "env_file" in service else {}
        environment |= {key: self._local(value) for key, value in service["environment"].items()}
        return {
            "args": [*PROGRAMS.get(program, [program]), *arguments],
            "env": environment,
            "cwd": self.folder,
        }

    def run(self, name, *command):
        """As `docker compose run`."""
        call = self._call(name, command or SERVICES[name]["command"])
        return subprocess.run(**call, capture_output=True, text=True, timeout=300)

    def is_healthy(self, name):
        form, *command = SERVICES[name]["healthcheck"]["test"]
        assert form == "CMD"
        return self.run(name, *command).returncode == 0

    def start(self, name):
        local = ["--bind", "127.0.0.1", "--port", "6379"] if name == "redis" else []
        with (self.folder / f"{name}.log").open("a") as log:
            call = self._call(name, [*SERVICES[name]["command"], *local])
            self.processes[name] = subprocess.Popen(
                **call, stdout=subprocess.DEVNULL, stderr=log, start_new_session=True
            )
        if port := {"redis": self.redis_port, "web": self.port}.get(name):
            wait_for_port(port, self.processes[name])

    def stop(self, name):
        """As `docker compose stop`. True if the process left by itself."""
        process = self.processes[name]
        process.terminate()
        try:
            return process.wait(60) == 0
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
            return False

    def log(self, name):
        whole_lines = (self.folder / f"{name}.log").read_text().split("\n")[:-1]
        return [json.loads(line) for line in whole_lines]

    def logged(self, name, **facts):
        def look():
            return [line for line in self.log(name) if facts.items() <= line.items()]

        return eventually(look, f"{facts} in the log of {name}")


@contextmanager
def composed(folder, postgres_url):
    stack = Stack(folder, postgres_url)
    with ExitStack() as stopping:
        migration = stack.run("migrate")
        assert migration.returncode == 0, migration.stderr
        for name in ("redis", *(name for name in OURS if name != "migrate")):
            stack.start(name)
            stopping.callback(stack.stop, name)
        yield stack
