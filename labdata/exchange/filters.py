import django_filters as filters
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labdata.exchange.registry import export_kinds
from labdata.jobs.filters import WorkFilter


class ExportFilter(WorkFilter):
    search_fields = ("file_name",)

    kind = filters.ChoiceFilter(
        choices=lambda: [(kind.key, gettext(kind.title)) for kind in export_kinds().values()], label=_("Kind")
    )
