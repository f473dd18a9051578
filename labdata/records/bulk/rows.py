"""The SQL of a bulk write. Django's `bulk_create` compiles every value, which takes most of an import's time.

Nothing here checks anything. The caller has a transaction, and has locked the campaign.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, TypeVar

from django.db import connection, connections, models
from django.utils import timezone

from labdata.accounts.models import User
from labdata.records.models import Record

_T = TypeVar("_T")
# Fewer than the parameters that the oldest SQLite takes in one statement.
_IDS_A_STATEMENT = 900
_ROWS_IN_MEMORY = 5000
_AS_THEY_ARE = (
    *(models.CharField, models.TextField, models.FloatField),
    *(models.IntegerField, models.BooleanField, models.ForeignKey),
)


def chunks(items: Sequence[_T], size: int = _IDS_A_STATEMENT) -> Iterator[Sequence[_T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def new_ids(model: type[Record], count: int) -> Sequence[int]:
    """Ids that no row has had, not even a deleted one, whose history still bears its id."""
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT COALESCE(MAX(seq), 0) FROM sqlite_sequence WHERE name = %s", [table])
            last = cursor.fetchone()[0]
            return range(last + 1, last + 1 + count)
        cursor.execute(
            "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)", [table, count]
        )
        return sorted(key for (key,) in cursor.fetchall())


def insert(model: type[models.Model], rows: Sequence[models.Model]) -> None:
    """Records bring their ids, and parts get theirs from the database."""
    fields = [f for f in model._meta.concrete_fields if issubclass(model, Record) or not f.primary_key]
    names = ", ".join(_quoted(field.column) for field in fields)
    sql = f"INSERT INTO {_quoted(model._meta.db_table)} ({names}) VALUES ({_places(fields)})"
    with connection.cursor() as cursor:
        for some in chunks(rows, _ROWS_IN_MEMORY):
            cursor.executemany(sql, list(zip(*(_column(field, some) for field in fields), strict=True)))


def update(model: type[Record], records: Sequence[Record]) -> bool:
    """Each record replaces the version before its own. False if one of those is no longer the stored one."""
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    settings = ", ".join(f"{_quoted(field.column)} = %s" for field in fields)
    sql = f"UPDATE {_quoted(model._meta.db_table)} SET {settings} WHERE id = %s AND version = %s"
    with connection.cursor() as cursor:
        for some in chunks(records, _ROWS_IN_MEMORY):
            keys = [record.pk for record in some], [record.version - 1 for record in some]
            cursor.executemany(sql, list(zip(*(_column(f, some) for f in fields), *keys, strict=True)))
            if cursor.rowcount != len(some):
                return False
    return True


def delete(model: type[models.Model], ids: Sequence[int], column: str | None = "id") -> None:
    with connection.cursor() as cursor:
        for some in chunks(ids):
            where = f"{_quoted(column)} IN ({_places(some)})"
            cursor.execute(f"DELETE FROM {_quoted(model._meta.db_table)} WHERE {where}", list(some))


def add_history(model: type[Record], ids: Sequence[int], action: str, user: User, reason: str) -> None:
    """Copy the stored rows into the history. `action` is a key of `history.ACTIONS`."""
    history = model.history.model
    kept = {field.column for field in history._meta.concrete_fields}
    names = ", ".join(_quoted(field.column) for field in model._meta.concrete_fields if field.column in kept)
    about = [connection.ops.adapt_datetimefield_value(timezone.now()), action, user.pk, reason]
    sql = (
        f"INSERT INTO {_quoted(history._meta.db_table)} "
        f"({names}, history_date, history_type, history_user_id, history_change_reason) "
        f"SELECT {names}, {_places(about)} FROM {_quoted(model._meta.db_table)}"
    )
    with connection.cursor() as cursor:
        for some in chunks(ids):
            cursor.execute(f"{sql} WHERE id IN ({_places(some)}) ORDER BY id", [*about, *some])


def _column(field: "models.Field[Any, Any]", rows: Sequence[models.Model]) -> list[Any]:
    values = [vars(row)[field.attname] for row in rows]
    if isinstance(field, _AS_THEY_ARE):
        return values
    database = connections[connection.alias]

    def prepared(value: Any) -> Any:
        return field.get_db_prep_save(value, database)

    if isinstance(field, models.JSONField):
        empty = prepared({})
        return [empty if value == {} else prepared(value) for value in values]
    return list(map(cache(prepared), values))


def _places(items: Sequence[Any]) -> str:
    return ", ".join(["%s"] * len(items))


def _quoted(name: str | None) -> str:
    return connection.ops.quote_name(str(name))
