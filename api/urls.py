from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from api.conventions.errors import no_such_route
from api.openapi.reference import DocsView, SchemaView
from labdata.discovery import modules_below

app_name = "api"

router = SimpleRouter()
for module in modules_below("api.resources", "*"):
    for prefix, viewset, basename in getattr(module, "ROUTES", ()):
        router.register(prefix, viewset, basename)

urlpatterns = [
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", DocsView.as_view(), name="docs"),
    *router.urls,
    re_path("", no_such_route, name="unknown"),
]
