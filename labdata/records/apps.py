from django.apps import AppConfig
from django.db.models.signals import post_migrate

from labdata.storage.sqlite_ids import keep_ids_used
from labdata.storage.sqlite_statistics import describe_indexes


class RecordsConfig(AppConfig):
    name = "labdata.records"

    def ready(self) -> None:
        post_migrate.connect(describe_indexes, sender=self)
        post_migrate.connect(keep_ids_used, sender=self)
