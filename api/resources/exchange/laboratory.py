from base64 import b64decode, b64encode
from typing import Any

from django.core.files.base import ContentFile
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response

from api.conventions.access import WritesNeedAnAccount
from api.conventions.query import OnlyDocumentedNames
from api.serializers import ModelSerializer
from labdata.exchange.letterhead import save_laboratory, the_laboratory
from labdata.exchange.models import Laboratory


@extend_schema_field(OpenApiTypes.BYTE)
class _Image(serializers.Field[Any, Any, Any, Any]):
    def to_representation(self, value: bytes) -> str | None:
        return b64encode(value).decode() or None

    def to_internal_value(self, data: Any) -> "ContentFile[bytes]":
        try:
            return ContentFile(b64decode(data, validate=True), "logo")
        except (TypeError, ValueError):
            raise serializers.ValidationError(_("Send the image's bytes in Base64.")) from None


class LetterheadSerializer(ModelSerializer):
    logo = _Image(
        allow_null=True, required=False, help_text="Base64 of a PNG, JPEG, WebP or GIF. It is kept as PNG."
    )

    class Meta:
        model = Laboratory
        fields = ["name", "address", "logo"]


class LaboratoryResource(viewsets.GenericViewSet[Any]):
    serializer_class = LetterheadSerializer
    permission_classes = [IsAuthenticated, WritesNeedAnAccount, OnlyDocumentedNames]

    @action(detail=False, methods=["get", "patch"])
    def letterhead(self, request: Request) -> Response:
        """What heads every report. Only an administrator changes it."""
        if request.method != "PATCH":
            return Response(self.get_serializer(the_laboratory()).data)
        asked = self.get_serializer(data=request.data, partial=True)
        asked.is_valid(raise_exception=True)
        return Response(self.get_serializer(save_laboratory(request.user, **asked.validated_data)).data)


ROUTES = [("laboratory", LaboratoryResource, "laboratory")]
