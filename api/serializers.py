"""What the serializers of all records share."""

import json
from functools import cached_property
from typing import Any

from django.db import models
from django.db.backends.base.operations import BaseDatabaseOperations
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field, extend_schema_serializer, inline_serializer
from rest_framework import serializers
from rest_framework.renderers import JSONRenderer

from labdata.jobs.models import Job
from labdata.records.checks.unlikely import open_warnings
from labdata.records.models import Campaign, Record
from labdata.records.services import save_record
from labdata.studies.fields import NoteSerializer, Number, Strict

RECORD_FIELDS = ("id", "version", "created_at", "modified_at")


class _OnlyVisible:
    """To a user, a record that they cannot see does not exist."""

    context: Any

    def get_queryset(self) -> Any:
        found = super().get_queryset()  # type: ignore[misc]
        request = self.context.get("request")
        return found.visible_to(request.user) if request and hasattr(found, "visible_to") else found


class Related(_OnlyVisible, serializers.PrimaryKeyRelatedField[Any]):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(pk_field=serializers.IntegerField(), **kwargs)


class ByName(_OnlyVisible, serializers.SlugRelatedField[Any]):
    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.CharField().run_validation(data))


class CampaignField(ByName):
    def __init__(self, **kwargs: Any) -> None:
        queryset = None if kwargs.get("read_only") else Campaign.objects.all()
        super().__init__(slug_field="slug", queryset=queryset, **kwargs)


class ModelSerializer(Strict, serializers.ModelSerializer[Any]):
    serializer_related_field = Related
    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        models.FloatField: Number
    }

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        """SQLite takes any 64-bit number in every integer column. The API is the same on each database."""
        kind, options = super().build_standard_field(field_name, model_field)
        limits = BaseDatabaseOperations.integer_field_ranges.get(model_field.get_internal_type())
        if limits and "max_value" in options:
            options["max_value"] = min(options["max_value"], limits[1])
        return kind, options

    # Uniqueness is the service's to check, inside its transaction.
    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(self, field_names: Any, declared_fields: Any, extra_kwargs: Any) -> Any:
        return extra_kwargs, {}


class RecordSerializer(ModelSerializer):
    """Writes through `save_record`. A list of parts, where given, replaces the stored one."""

    def to_internal_value(self, data: Any) -> Any:
        """A record may be sent back as it came, but a value that would not be kept is refused."""
        checked = super().to_internal_value(data)
        fixed = [name for name in data if self.fields[name].read_only and name not in RECORD_FIELDS]
        if fixed and self.instance:
            stored = json.loads(JSONRenderer().render(self.to_representation(self.instance)))
            fixed = [name for name in fixed if data[name] != stored[name]]
        if fixed:
            problem = _("This is worked out or set by labdata, and cannot be written. Leave it out.")
            raise serializers.ValidationError({name: [problem] for name in fixed}, code="read_only")
        return checked

    def create(self, validated_data: dict[str, Any]) -> Record:
        return self.update(self.Meta.model(), validated_data)  # type: ignore[misc]

    def update(self, instance: Record, validated_data: dict[str, Any]) -> Record:
        parts = {
            name: [getattr(type(instance), name).field.model(**row) for row in validated_data.pop(name)]
            for name in instance.PARTS
            if name in validated_data
        }
        for name, value in validated_data.items():
            setattr(instance, name, value)
        return save_record(self.context["request"].user, instance, parts=parts)


class InCampaignSerializer(RecordSerializer):
    campaign = CampaignField()


class WarnedSerializer(InCampaignSerializer):
    """For a record that can be warned of. A list's warnings are found together, in few queries."""

    warnings = serializers.SerializerMethodField(help_text="What speaks against the record today.")

    def to_internal_value(self, data: Any) -> Any:
        # They follow other records, so those sent back need not be today's.
        if self.instance and isinstance(data, dict):
            data = {name: value for name, value in data.items() if name != "warnings"}
        return super().to_internal_value(data)

    @extend_schema_field(NoteSerializer(many=True))
    def get_warnings(self, record: Record) -> Any:
        return self._of_list.get(record.pk) if record.pk in self._of_list else open_warnings([record])[0]

    @cached_property
    def _of_list(self) -> dict[int, Any]:
        records = list(getattr(self.parent, "instance", None) or ()) if hasattr(self.parent, "many") else []
        found = open_warnings(records, for_a_list=True)
        return {record.pk: warnings for record, warnings in zip(records, found, strict=True)}


class ChangeSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)


class VersionSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField()
    at = serializers.DateTimeField()
    user = serializers.CharField()
    action = serializers.CharField()
    reason = serializers.CharField()
    changes = ChangeSerializer(many=True)


def list_of(name: str, item: type[serializers.Serializer[Any]]) -> type[serializers.Serializer[Any]]:
    """The envelope that every list comes in."""
    fields = {"results": item(many=True), "next": serializers.URLField(allow_null=True)}
    return type(inline_serializer(name, fields))


HistorySerializer = list_of("History", VersionSerializer)


class CurrentVersionSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    version = serializers.IntegerField()


CurrentVersionsSerializer = list_of("CurrentVersions", CurrentVersionSerializer)


def whole_list(name: str, item: type[serializers.Serializer[Any]]) -> dict[int, Any]:
    """For the schema: the response of a list that has only one page."""
    # Marked as one object, or the schema would show a list of such pages.
    return {200: extend_schema_serializer(many=False)(list_of(name, item))}


class WorkSerializer(serializers.ModelSerializer[Any]):
    """The state of anything that a job carries out."""

    FIELDS = ("id", "campaign", "status", "progress", "error", "created_at", "finished_at")

    campaign = CampaignField(read_only=True)
    status = serializers.ChoiceField(Job.Status.choices, source="job.status", read_only=True)
    progress = serializers.FloatField(source="job.progress", read_only=True, help_text="From 0 to 1.")
    error = NoteSerializer(source="job.error", read_only=True, allow_null=True)
    finished_at = serializers.DateTimeField(source="job.finished_at", read_only=True, allow_null=True)
