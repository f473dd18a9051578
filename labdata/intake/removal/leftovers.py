"""Deletes the jobs and files that only deleted rows had a use for."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from django.apps import apps
from django.core.files.storage import default_storage
from django.db import models, transaction

from labdata.jobs.models import Job
from labdata.records.models import RawFile
from labdata.storage.inventory import named_files

_AT_ONCE = 500


def links_to(model: type[models.Model]) -> Iterator["models.ForeignKey[Any, Any]"]:
    """Every foreign key to the model, with those of history and of many-to-many tables."""
    for other in apps.get_models(include_auto_created=True):
        for link in other._meta.local_concrete_fields:
            if isinstance(link, models.ForeignKey) and link.related_model is model:
                yield link


@dataclass
class Leftovers:
    keys: dict[Any, set[Any]] = field(default_factory=lambda: {Job: set(), RawFile: set()})
    files: set[str] = field(default_factory=set)

    def note(self, rows: models.QuerySet[Any]) -> None:
        """Before the rows go. They may be versions in a history, which keeps a file's name as text."""
        described = getattr(rows.model, "instance_type", rows.model)
        kept = {column.name for column in rows.model._meta.concrete_fields}
        for column in described._meta.concrete_fields:
            if isinstance(column, models.FileField) and column.name in kept:
                self.files.update(filter(None, rows.values_list(column.name, flat=True)))
            elif column.related_model in self.keys and column.name in kept:
                self.keys[column.related_model].update(filter(None, rows.values_list(column.name, flat=True)))

    def drop(self) -> None:
        """After the rows have gone. What any other row names, in history too, stays."""
        for model, keys in self.keys.items():
            for link in links_to(model) if keys else ():
                keys.difference_update(link.model._base_manager.values_list(link.name, flat=True).iterator())
            listed = list(keys)
            for start in range(0, len(listed), _AT_ONCE):
                unused = model.objects.filter(pk__in=listed[start : start + _AT_ONCE])
                self.files.update(unused.values_list("file", flat=True) if model is RawFile else ())
                unused.delete()
        if self.files:
            named = named_files(apps.get_models())
            unnamed = self.files - named.current.keys() - named.past
            transaction.on_commit(lambda: _delete_files(unnamed), robust=True)


def _delete_files(names: Iterable[str]) -> None:
    """With those that add an ending to the name, as a curve's zoom detail does."""
    by_folder: dict[str, set[str]] = defaultdict(set)
    for name in names:
        folder, _slash, file = name.rpartition("/")
        by_folder[folder].add(file)
    for folder, files in by_folder.items():
        for stored in _files_in(folder):
            if stored in files or stored.rpartition(".")[0] in files:
                default_storage.delete(f"{folder}/{stored}")


def _files_in(folder: str) -> Collection[str]:
    with suppress(FileNotFoundError):
        return default_storage.listdir(folder)[1]
    return ()
