"""The schema, and the page that shows it."""

from functools import cache
from typing import Any

from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView


@cache
def _schema() -> Any:
    return SchemaGenerator().get_schema(public=True)


class _MadeOnce(SchemaGenerator):
    """It takes seconds to make, and anyone may ask for it."""

    def get_schema(self, request: Any = None, public: bool = False) -> Any:
        with translation.override("en"):
            return _schema()


class SchemaView(SpectacularAPIView):
    generator_class = _MadeOnce


class DocsView(SpectacularSwaggerSplitView):
    url_name = "api:schema"
    template_name = "api/docs.html"
