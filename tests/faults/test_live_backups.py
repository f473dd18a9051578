"""A backup of a running installation, while people write, restored on the other database."""

import stat
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import count
from threading import Event

from tests.faults.client import Client
from tests.faults.sites import Embedded, labdata, sql
from tests.support.services import postgres_database

# Each write of a specimen is also a row of its history, in another table.
_TORN = """
SELECT id FROM records_specimen AS specimen
WHERE version <> (SELECT count(*) FROM records_historicalspecimen WHERE id = specimen.id)
"""


def test_it_is_one_moment_of_the_lab_and_its_open_jobs_carry_on(site, script, tmp_path):
    done, running, edited = map(script.prism, "ABC")
    script.ended(script.upload(done, 1))
    backup, finished = tmp_path / "lab.zip", Event()

    def edit():
        for version in count(2):
            answer = script.send("PATCH", f"specimens/{edited}/", json={"notes": str(version)})
            assert answer.json()["version"] == version
            if finished.is_set():
                return version

    with site.stopping_in("series") as reading, ThreadPoolExecutor() as pool:
        script.upload(running, 2)
        reading()
        editor = pool.submit(edit)
        try:
            labdata(site.environment, "backup", backup)
        finally:
            finished.set()
    assert (stat.S_IMODE(backup.stat().st_mode), list(tmp_path.iterdir())) == (0o600, [backup])

    said = labdata(site.environment, "restore", backup, status=1)
    assert ("already running" if isinstance(site, Embedded) else "Another program is connected") in said

    with ExitStack() as stack:
        other = (
            {"DATABASE_URL": stack.enter_context(postgres_database())} if isinstance(site, Embedded) else {}
        )
        restored = Embedded(tmp_path / "restored", **other)
        labdata(restored.environment, "restore", backup)
        assert sql(restored.environment, _TORN) == []
        with restored:
            there = Client(restored, site.token, script.slug)
            there.expect_tests({done: 1, running: 2})
            history = there.get(f"specimens/{edited}/history/")["results"]
            assert 1 < len(history) < editor.result()
            assert history == script.get(f"specimens/{edited}/history/")["results"][-len(history) :]
            assert there.prism("D") == edited + 1
