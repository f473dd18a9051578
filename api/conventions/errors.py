"""Every error has one shape: {"errors": [{"field", "code", "message"}]}."""

from typing import Any

from django.core.exceptions import SuspiciousOperation, ValidationError
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers
from rest_framework.renderers import JSONRenderer
from rest_framework.response import Response
from rest_framework.views import exception_handler

from analysis.notes import InputError, plain
from labdata.display.text import message
from labdata.records.errors import Conflict
from labdata.studies.fields import flat_errors


class ProblemSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(
        allow_null=True, help_text="The path of the field, such as `parameters.terms.2`."
    )
    code = serializers.CharField()
    message = serializers.CharField()


class ErrorsSerializer(serializers.Serializer[Any]):
    errors = ProblemSerializer(many=True)  # type: ignore[assignment]


def details_of(error: ValidationError) -> dict[str, list[exceptions.ErrorDetail]]:
    return {
        name: [
            exceptions.ErrorDetail(text, getattr(problem, "code", None) or "invalid")
            for problem in ValidationError(problems).error_list
            for text in problem.messages
        ]
        for name, problems in error.update_error_dict({}).items()
    }


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    stale = isinstance(error, Conflict)
    if isinstance(error, InputError):
        detail = exceptions.ErrorDetail(message(error.note), error.note.code)
        error = exceptions.ValidationError({error.field or "__all__": [detail]})
    elif isinstance(error, ValidationError):
        error = exceptions.ValidationError(details_of(error))
    elif isinstance(error, SuspiciousOperation):
        error = exceptions.ParseError(str(error))
    response = exception_handler(error, context)
    if response is None:
        return None
    details = response.data if isinstance(error, exceptions.ValidationError) else response.data["detail"]
    problems = [
        {"field": path or None, "code": getattr(text, "code", "invalid"), "message": plain(text)}
        for path, text in flat_errors(details)
    ]
    response.data = {"errors": problems}
    response.status_code = 412 if stale else response.status_code
    # Also where a table was asked for as CSV.
    context["request"].accepted_renderer, context["request"].accepted_media_type = (
        JSONRenderer(),
        "application/json",
    )
    return response


@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    problem = {
        "field": None,
        "code": "not_found",
        "message": _("There is no such route. Routes end with a slash."),
    }
    return JsonResponse({"errors": [problem]}, status=404)
