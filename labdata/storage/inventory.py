"""Which files the rows name, and which the storage holds."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.core.files.storage import default_storage
from django.db import models
from django.utils import timezone

from labdata.storage.disk import DRAFT_SUFFIX
from labdata.storage.files import sha256_in_name

# Far longer than from a file's writing to its row's.
GRACE = timedelta(days=1)


@dataclass(frozen=True)
class Named:
    """`current`: each file that a record names, with that record's model and key.
    `past`: the files that history names.
    """

    current: dict[str, tuple[type[models.Model], Any]]
    past: set[str]

    def among(self, stored: Iterable[str]) -> set[str]:
        """The stored files that are named, or are a named one's with a further ending, as zoom detail is."""
        names = self.current.keys() | self.past
        return {name for name in stored if name in names or name.rpartition(".")[0] in names}


def named_files(tables: Iterable[type[models.Model]]) -> Named:
    """`tables` may be the models of an earlier migration."""
    by_label = {model._meta.label_lower: model for model in tables}
    named = Named({}, set())
    for model in by_label.values():
        history = by_label.get(f"{model._meta.app_label}.historical{model._meta.model_name}")
        for field in model._meta.local_concrete_fields:
            if isinstance(field, models.FileField):
                named.current.update((name, (model, key)) for key, name in _names(model, field.name))
                # History keeps a file's name as text.
                if history and hasattr(history, field.name):
                    named.past.update(name for _, name in _names(history, field.name))
    return named


def stored_files(folder: str = "") -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (folder + name for name in files)
    for name in folders:
        # A folder that is another owner's, such as lost+found, holds nothing of ours.
        with suppress(PermissionError):
            yield from stored_files(f"{folder}{name}/")


def unnamed_files(named: Named) -> list[str]:
    """What crashes and refused changes left behind. Files that labdata did not write are not listed."""
    ours = {name for name in stored_files() if sha256_in_name(name) or _is_draft(name)}
    return sorted(ours - named.among(ours))


def removable(named: Named, unnamed: Iterable[str]) -> list[str]:
    """Those that no row can still come to name.

    A file newer than all named ones stays, since the database may be an older copy than the storage.
    """
    newest = max(map(default_storage.get_modified_time, named.current), default=None)
    if newest is None:
        return []
    limit, old = min(newest, timezone.now() - GRACE), []
    for name in unnamed:
        with suppress(FileNotFoundError):
            if default_storage.get_modified_time(name) < limit:
                old.append(name)
    return old


def _is_draft(name: str) -> bool:
    return name.endswith(DRAFT_SUFFIX) and name.rpartition("/")[2].startswith(".")


def _names(model: type[models.Model], field: str) -> Iterator[tuple[Any, str]]:
    rows = model._base_manager.order_by().values_list("pk", field).iterator()
    return ((key, name) for key, name in rows if name)
