"""Twenty clients at once, each round aimed at one file, one specimen or one record."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from tests.faults.sites import DEADLINE_S
from tests.support.lab import CURVE_RESULTS, PRISM

CLIENTS = 20


def at_once(act):
    start = Barrier(CLIENTS, timeout=DEADLINE_S)

    def client(number):
        start.wait()
        return act(number)

    with ThreadPoolExecutor(CLIENTS) as pool:
        return list(pool.map(client, range(CLIENTS)))


def statuses(answers):
    return Counter(answer.status_code for answer in answers)


def change(script, path, fields_from):
    """Read, change and write back, until nobody else has been quicker."""
    while True:
        record = script.get(path)
        answer = script.send("PATCH", path, {"If-Match": f'"{record["version"]}"'}, json=fields_from(record))
        if answer.status_code != 412:
            assert answer.status_code == 200, answer.text
            return


def test_one_file_from_everyone_is_one_upload_and_one_test(script):
    prism = script.prism("P")
    answers = at_once(lambda number: script.offer(prism, 1))
    assert statuses(answers) == {202: 1, 200: CLIENTS - 1}
    [upload] = {answer.json()["id"] for answer in answers}
    script.expect_tests({prism: 1})
    sha256 = script.ended(upload)["sha256"]
    assert len(list(script.site.home.glob(f"files/raw/*/{sha256}*"))) == 1


def test_twenty_files_for_one_prism_give_one_test_and_nineteen_reasons(script):
    prism = script.prism("P")
    ends = list(map(script.ended, at_once(lambda number: script.upload(prism, 1 + number / 10))))
    [winner] = [number for number, end in enumerate(ends) if end["status"] == "done"]
    assert sum("already has a test" in end["error"]["message"] for end in ends if end["error"]) == CLIENTS - 1
    script.expect_tests({prism: 1 + winner / 10})


def test_no_edit_of_one_record_is_lost(script):
    path = f"specimens/{script.prism('P')}/"
    at_once(lambda number: change(script, path, lambda record: {"notes": f"{record['notes']} {number}"}))
    assert sorted(map(int, script.get(path)["notes"].split())) == list(range(CLIENTS))
    assert [entry["version"] for entry in script.get(f"{path}history/")["results"]] == list(range(21, 0, -1))


@pytest.mark.parametrize("resource", ["specimens", "campaigns"])
def test_one_name_is_given_once(script, resource):
    fields = {
        "specimens": {"campaign": script.slug, "code": "P", "kind": "prism", **PRISM},
        "campaigns": {"slug": f"{script.slug}-2", "title": "Synthetic"},
    }
    answers = at_once(lambda number: script.send("POST", f"{resource}/", json=fields[resource]))
    assert statuses(answers) == {201: 1, 400: CLIENTS - 1}


def test_results_follow_the_sizes_while_logs_arrive_and_tests_are_edited(script):
    prisms = [script.prism(f"P{number}") for number in range(CLIENTS // 4)]

    def act(number):
        index, part = divmod(number, 4)
        prism = prisms[index]
        if part < 2:
            upload = script.upload(prism, 1 + index)
            if part:
                assert script.ended(upload)["status"] == "done"
                [test] = [test["id"] for test in script.listed("tests") if test["specimen"] == prism]
                for _ in range(3):
                    change(script, f"tests/{test}/", lambda record: {"operator": record["operator"] + "x"})
        else:
            for _ in range(5):
                change(script, f"specimens/{prism}/", lambda record: {"b_mm": record["b_mm"] + 1})

    at_once(act)
    # Ten edits have made each prism 160 mm wide, and a strength goes as 1 / b.
    script.expect_tests({prism: (1 + index) * 150 / 160 for index, prism in enumerate(prisms)})
    assert {test["operator"] for test in script.listed("tests")} == {"xxx"}
    rows = script.get(f"campaigns/{script.slug}/table/?kind=prism")["results"]
    expected = [(1 + index) * 150 / 160 * CURVE_RESULTS["fr1_mpa"] for index in range(len(prisms))]
    assert [row["fr1_mpa"] for row in rows] == pytest.approx(expected)


def test_a_test_and_its_specimen_can_be_changed_from_both_ends_at_once(script):
    """One change takes the specimen and then its test, the other the test and then its specimen."""
    prism = script.prism("P")
    script.ended(script.upload(prism, 1))
    [test] = script.listed("tests")

    def act(number):
        if number % 2:
            return script.send("PATCH", f"specimens/{prism}/", json={"b_mm": 151 + number})
        return script.send("POST", f"tests/{test['id']}/reevaluate/", json={"b_mm": 151 + number})

    for _ in range(3):
        assert {200} <= statuses(at_once(act)).keys() <= {200, 412}
    script.expect_tests({prism: 150 / script.get(f"specimens/{prism}/")["b_mm"]})
