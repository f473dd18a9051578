from django.urls import include, path

from labdata.discovery import modules_below

_PAGES = modules_below("labdata.web", "*.pages", "*_pages", "pages.*")

urlpatterns = [
    path("api/v1/", include("api.urls")),
    *(pattern for module in _PAGES for pattern in module.urlpatterns),
]

handler500 = "labdata.web.site.failures.server_error"
