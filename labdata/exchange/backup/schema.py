"""The database's schema as its applied migrations define it, which may be behind the program's."""

import re
from collections.abc import Collection, Iterable

from django.apps import apps
from django.db import connection, models
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from analysis.notes import InputError
from labdata import __version__

Key = tuple[str, str]


class Schema:
    def __init__(self) -> None:
        self._executor = MigrationExecutor(connection)
        self._loader = self._executor.loader
        self.recorded: list[Key] = sorted(self._executor.recorder.applied_migrations())

    @property
    def is_behind(self) -> bool:
        return bool(self._executor.migration_plan(self._loader.graph.leaf_nodes()))

    @property
    def switched_off(self) -> list[str]:
        """The applications that have tables here, but are not installed."""
        return sorted({app for app, _ in self.recorded} - apps.app_configs.keys())

    def tables(self) -> dict[str, type[models.Model]]:
        """The historical model of each table."""
        state = self._loader.project_state(_applied_nodes(self._loader))
        return {
            model._meta.db_table: model
            for model in state.apps.get_models(include_auto_created=True)
            if model._meta.managed and not model._meta.proxy
        }

    def unknown(self, migrations: Iterable[Key]) -> list[str]:
        """Those that this version lacks, of the applications that it has."""
        on_disk = self._loader.disk_migrations
        known = {*on_disk, *(key for migration in on_disk.values() for key in migration.replaces)}
        return [".".join(key) for key in migrations if key not in known and key[0] in apps.app_configs]

    def require_known(self) -> None:
        if unknown := self.unknown(self.recorded):
            raise InputError(
                "newer_database",
                "The database was written by a newer version of labdata than this one, {version}: "
                "it has the migration {migration}. Install that version.",
                version=__version__,
                migration=unknown[0],
            )

    def require_installation(self) -> None:
        self.require_known()
        if not self.recorded:
            raise InputError(
                "no_installation",
                "The database {name} holds no labdata. Check LABDATA_HOME and DATABASE_URL.",
                name=str(connection.settings_dict["NAME"]),
            )


def build_schema(migrations: Collection[Key]) -> None:
    """In a database without tables, apply these migrations and no later ones."""
    recorder = MigrationExecutor(connection).recorder
    # Whether a squashed migration stands in for those it replaces depends on what is recorded.
    for app, name in migrations:
        recorder.record_applied(app, name)
    executor = MigrationExecutor(connection)
    plan = [(executor.loader.graph.nodes[key], False) for key in _applied_nodes(executor.loader)]
    recorder.flush()
    executor.loader.applied_migrations = {}
    # The executor puts them in order.
    executor.migrate([], plan)


def widen_integers() -> None:
    """Give an older schema today's wide integer columns before its rows come, not after.

    SQLite let earlier versions store numbers that their own columns cannot hold on PostgreSQL.
    """
    if connection.vendor != "postgresql":
        return
    wide = {
        (model._meta.db_table, field.column)
        for model in apps.get_models()
        for field in model._meta.concrete_fields
        if isinstance(field, models.BigIntegerField)
    }
    tables = Schema().tables()
    with connection.schema_editor() as editor:
        for table, model in tables.items():
            for field in model._meta.concrete_fields:
                if (table, field.column) in wide and not isinstance(field, models.BigIntegerField):
                    names = map(editor.quote_name, (table, str(field.column)))
                    editor.execute("ALTER TABLE {} ALTER COLUMN {} TYPE bigint".format(*names))


def is_newer(version: str) -> bool:
    """Than this program, by the numbers of the release alone."""
    theirs, ours = ([int(part) for part in re.findall(r"\d+", text)[:3]] for text in (version, __version__))
    return theirs > ours


def _applied_nodes(loader: MigrationLoader) -> list[Key]:
    return [key for key in loader.graph.nodes if key in loader.applied_migrations]
