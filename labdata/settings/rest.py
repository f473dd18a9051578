"""The REST API and its schema."""

from corsheaders.defaults import default_headers

from labdata import __version__
from labdata.settings.environment import env

# Requests a minute, for each person and for each address without an account. Zero: no limit.
LABDATA_API_RATE = env.int("LABDATA_API_RATE", 12_000)
LABDATA_API_VISITOR_RATE = env.int("LABDATA_API_VISITOR_RATE", 1200)

# Other sites' scripts send a token; the sign-in cookie is never theirs to use.
CORS_ALLOWED_ORIGINS = env.list("LABDATA_CORS_ORIGINS", default=[])
CORS_URLS_REGEX = r"^/api/"
CORS_ALLOW_HEADERS = [*default_headers, "if-match"]
CORS_EXPOSE_HEADERS = ["Content-Disposition", "ETag", "Retry-After"]

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "api.conventions.tokens.Token",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": [
        "api.conventions.access.WritesNeedAnAccount",
        "api.conventions.query.OnlyDocumentedNames",
    ],
    "DEFAULT_THROTTLE_CLASSES": ["api.conventions.rate_limit.PerMinute"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "api.conventions.query.Formats",
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["api.conventions.parsers.Json"],
    "DEFAULT_PAGINATION_CLASS": "api.conventions.paging.Cursor",
    "DEFAULT_SCHEMA_CLASS": "api.openapi.schema.Schema",
    "EXCEPTION_HANDLER": "api.conventions.errors.handle",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "labdata",
    "DESCRIPTION": (
        "Send `Authorization: Token …`, with a token from your account page. A name ends with its unit. "
        "A list is `{results, next}`; follow `next` until it is null. A refusal is "
        "`{errors: [{field, code, message}]}`. The examples work on the demo."
    ),
    "VERSION": __version__,
    "SERVE_INCLUDE_SCHEMA": False,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {
        "deepLinking": True,
        "validatorUrl": None,
        "docExpansion": "none",
        "filter": True,
    },
    # Choices stay inline: several records have a `kind` or a `status`, each with its own values.
    "POSTPROCESSING_HOOKS": ["api.openapi.units.add_units", "api.openapi.examples.add_examples"],
}
