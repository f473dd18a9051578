from typing import Any

import django_filters as filters
from django.utils.translation import gettext as _
from rest_framework import mixins, serializers

from api.serializers import CampaignField, Related
from api.viewsets import VisibleViewSet
from labdata.studies import pins
from labdata.studies.explore.pinning import check_and_pin
from labdata.studies.fields import Strict
from labdata.studies.models import Analysis, Pin


class PinSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    campaign = CampaignField(required=False, help_text="Whose dashboard. An analysis goes to its own.")
    analysis = Related(queryset=Analysis.objects.all(), default=None, allow_null=True)
    query = serializers.CharField(
        default="",
        allow_blank=True,
        max_length=8000,
        help_text="A view's query string, in place of `analysis`.",
    )
    title = serializers.CharField(default="", allow_blank=True, max_length=200, help_text="Of a view.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        analysis = attrs["analysis"]
        if bool(analysis) == bool(attrs["query"]):
            raise serializers.ValidationError({"query": _("Give either an analysis or a view's query.")})
        if not analysis and "campaign" not in attrs:
            raise serializers.ValidationError(
                {"campaign": _("Say which campaign's dashboard shows the view.")}
            )
        if analysis and attrs.get("campaign", analysis.campaign) != analysis.campaign:
            raise serializers.ValidationError({"campaign": _("An analysis is pinned in its own campaign.")})
        if analysis and attrs["title"]:
            raise serializers.ValidationError({"title": _("A pinned analysis shows its own title.")})
        return attrs

    def create(self, validated_data: dict[str, Any]) -> Pin:
        user = self.context["request"].user
        if analysis := validated_data.pop("analysis"):
            return pins.pin_analysis(user, analysis)
        return check_and_pin(user, **validated_data)


class PinFilter(filters.FilterSet):
    campaign = filters.CharFilter("campaign__slug")


class Pins(
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    mixins.CreateModelMixin,
    mixins.DestroyModelMixin,
    VisibleViewSet,
):
    """The analyses and the views of the explorer that a campaign's dashboard shows."""

    queryset = Pin.objects.select_related("campaign")
    serializer_class = PinSerializer
    filterset_class = PinFilter
    ordering_fields = ("id",)

    def perform_destroy(self, instance: Pin) -> None:
        pins.unpin(self.request.user, instance)


ROUTES = [("pins", Pins, "pin")]
