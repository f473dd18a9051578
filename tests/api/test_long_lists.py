from labdata.exchange.predictions import MOST_ROWS


def test_too_many_rows_are_refused_before_any_is_checked(db, client):
    rows = ["no row"] * (MOST_ROWS + 1)
    answer = client.post("/api/v1/models/aci318_shear/predict/", {"rows": rows}, "application/json")
    assert [(error["field"], error["code"]) for error in answer.json()["errors"]] == [("rows", "max_length")]
