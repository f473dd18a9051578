"""Throw-away servers: a PostgreSQL database, a Redis of the test's own, and an S3 bucket.

Pass what they give to a process as its environment:

    serving(home, DATABASE_URL=postgres_url, CELERY_BROKER_URL=redis_server.url, **s3_environment)
"""

import os
import shutil
import socket
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for_port(port, process):
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        assert process.poll() is None, f"{process.args} ended with {process.returncode}"
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    pytest.fail(f"{process.args} does not listen on port {port}")


@contextmanager
def postgres_database():
    """The URL of a new, empty database, which is dropped afterwards."""
    server = os.environ.get("LABDATA_TEST_POSTGRES")
    if not server:
        pytest.skip("set LABDATA_TEST_POSTGRES to the URL of a PostgreSQL that may create databases")
    psycopg = pytest.importorskip("psycopg")
    name = f"labdata_test_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as link:
        link.execute(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        try:
            yield urlsplit(server)._replace(path=f"/{name}").geturl()
        finally:
            link.execute(f"DROP DATABASE {name} WITH (FORCE)")


class RedisServer:
    """Keeps nothing on disk, so `stop` and then `start` give an empty broker at the same address."""

    def __init__(self):
        if not shutil.which("redis-server"):
            pytest.skip("install redis-server")
        pytest.importorskip("redis")
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        wait_for_port(self.port, self.process)

    def stop(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *failure):
        self.stop()


@contextmanager
def s3_bucket():
    """The variables that make labdata keep its files in a new bucket of a local moto server."""
    pytest.importorskip("moto")
    import boto3

    port = free_port()
    environment = {
        "LABDATA_S3_BUCKET": "labdata",
        "LABDATA_S3_ENDPOINT_URL": f"http://127.0.0.1:{port}",
        "LABDATA_S3_REGION": "us-east-1",
        "AWS_ACCESS_KEY_ID": "dummy",
        "AWS_SECRET_ACCESS_KEY": "dummy",
        "AWS_EC2_METADATA_DISABLED": "true",
    }
    command = [sys.executable, "-m", "moto.server", "--host", "127.0.0.1", "--port", str(port)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=os.environ | environment, **quiet) as process:
        try:
            wait_for_port(port, process)
            with pytest.MonkeyPatch.context() as patch:
                for name, value in environment.items():
                    patch.setenv(name, value)
                session = boto3.Session(region_name=environment["LABDATA_S3_REGION"])
                client = session.client("s3", endpoint_url=environment["LABDATA_S3_ENDPOINT_URL"])
                client.create_bucket(Bucket=environment["LABDATA_S3_BUCKET"])
            yield environment
        finally:
            process.kill()


@pytest.fixture
def postgres_url():
    with postgres_database() as url:
        yield url


@pytest.fixture
def redis_server():
    with RedisServer() as running:
        yield running


@pytest.fixture
def s3_environment():
    with s3_bucket() as environment:
        yield environment
