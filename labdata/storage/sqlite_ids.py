"""Keeps SQLite from giving a deleted record's id again, and with it that record's history.

SQLite alters a table by making it anew, which sets its counter back to the highest id still there.
"""

from typing import Any

from django.apps import apps
from django.db import connections, transaction


def keep_ids_used(using: str, **_: Any) -> None:
    connection = connections[using]
    if connection.vendor != "sqlite":
        return
    present = set(connection.introspection.table_names())
    with transaction.atomic(using), connection.cursor() as cursor:
        for history in apps.get_models():
            model = getattr(history, "instance_type", None)
            if model and model._meta.auto_field and history._meta.db_table in present:
                table = model._meta.db_table
                cursor.execute(
                    f'SELECT max(id) FROM (SELECT max(id) id FROM "{history._meta.db_table}" '
                    "UNION SELECT seq FROM sqlite_sequence WHERE name = %s)",
                    [table],
                )
                if last := cursor.fetchone()[0]:
                    cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                    cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
