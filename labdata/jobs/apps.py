from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class JobsConfig(AppConfig):
    name = "labdata.jobs"

    def ready(self) -> None:
        # Each application's `tasks` module registers its kinds of job.
        autodiscover_modules("tasks")
