"""Tells SQLite that a campaign is large.

Left alone it takes every index to narrow a search to ten rows, and walks a whole campaign to find the tests
of one mix. Fixed figures give the same plans at any size, and never go stale. PostgreSQL keeps its own.
"""

from typing import Any

from django.db import connections

_ROWS, _PER_CAMPAIGN, _PER_CLASS = 1_000_000, 100_000, 10_000
_CLASSES = ("kind", "status")
_INDEXES = """
    SELECT t.name, i.name FROM sqlite_master t, pragma_index_list(t.name) i, pragma_index_info(i.name) c
    WHERE t.type = 'table' AND c.seqno = 0 AND c.name = 'campaign_id'
"""


def describe_indexes(using: str, **_: Any) -> None:
    if connections[using].vendor != "sqlite":
        return
    with connections[using].cursor() as cursor:
        # This makes the table of figures, and below has it read again.
        cursor.execute("ANALYZE sqlite_master")
        cursor.execute("DELETE FROM sqlite_stat1")
        for table, index in cursor.execute(_INDEXES).fetchall():
            further = cursor.execute(
                "SELECT name FROM pragma_index_info(%s) WHERE seqno ORDER BY seqno", [index]
            ).fetchall()
            rows = [_ROWS, _PER_CAMPAIGN, *(_PER_CLASS if name in _CLASSES else 1 for (name,) in further)]
            cursor.execute(
                "INSERT INTO sqlite_stat1 VALUES (%s, %s, %s)", [table, index, " ".join(map(str, rows))]
            )
        cursor.execute("ANALYZE sqlite_master")
