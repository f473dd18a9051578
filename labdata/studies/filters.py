from typing import Any

import django_filters as filters
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labdata.jobs.filters import WorkFilter
from labdata.studies.registry import all_kinds


def _analysis_kinds() -> list[tuple[str, Any]]:
    return [(kind.key, gettext(kind.title)) for kind in all_kinds().values()]


class AnalysisFilter(WorkFilter):
    search_fields = ("title", "kind", "parameters")

    kind = filters.ChoiceFilter(choices=_analysis_kinds, label=_("Kind"))
