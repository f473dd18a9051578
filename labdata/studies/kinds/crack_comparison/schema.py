"""The parameters and the result of a comparison."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from analysis.models import Evidence, all_models
from analysis.models.cracking.options import CONVENTION, OPTIONS
from analysis.notes import plain
from analysis.options import Option
from analysis.quantities import QUANTITIES
from analysis.stats.crack_comparison import MEASURES, crack_models
from analysis.stats.own_models import OwnModel
from labdata.records.errors import as_validation_error
from labdata.studies.dataclass_fields import serializer_of
from labdata.studies.fields import NoteSerializer, Number, Strict
from labdata.studies.kinds.campaigns import campaigns_field
from labdata.studies.kinds.own_models import own_models_field, own_models_in, with_own_models
from labdata.studies.registry import Parameters

KEY = "crack_comparison"
STATE = ("x_service_mm", "sigma_s_mpa", "rho_s_ef")
LOADING = ("load_kn", "moment_knm")


def measured_key(quantity: str) -> str:
    return f"measured_{quantity}"


def ratio_key(quantity: str) -> str:
    return f"{quantity.removesuffix('_mm')}_ratio"


def _setting(option: Option) -> serializers.Field[Any, Any, Any, Any]:
    about = plain(f"{option.label}{f', in {option.unit}' if option.unit else ''}. {option.help}".strip())
    if option.choices:
        return serializers.ChoiceField(list(option.choices), default=str(option.default), help_text=about)
    default: Any = option.default
    return Number(default=default, min_value=option.minimum, allow_null=default is None, help_text=about)


def _value(key: str, prefix: str = "") -> Number:
    quantity = QUANTITIES[key]
    return Number(allow_null=True, help_text=f"{prefix}{quantity.label} ({quantity.unit or '-'}).")


class _ModelKey(serializers.ChoiceField):
    """Stored parameters also list the keys of their own models."""

    def to_internal_value(self, data: Any) -> Any:
        return data if isinstance(data, str) and data.startswith("own_") else super().to_internal_value(data)


class CrackComparisonParametersSerializer(Strict):
    specimens = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        allow_null=True,
        help_text="The beams' codes. Without any, every beam that has crack values.",
    )

    campaigns = campaigns_field()
    own_models = own_models_field()

    def get_fields(self) -> dict[str, Any]:
        models = serializers.ListField(
            child=_ModelKey([model.key for model in all_models("cracking")]), default=["mc2010"]
        )
        return {"models": models, **super().get_fields(), **{o.key: _setting(o) for o in OPTIONS}}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        attrs = with_own_models({**attrs, "models": list(dict.fromkeys(attrs["models"]))}, MEASURES)
        with as_validation_error("models"):
            crack_models(attrs["models"], own_models_in(attrs))
        return attrs


class _OfBeam(Strict):
    row = serializers.CharField(help_text="The beam's code; for a load step before its last, `P1 #2`.")
    specimen = serializers.CharField()
    step = serializers.IntegerField(allow_null=True, help_text="Null where the values are only reported.")
    mix = serializers.CharField(allow_null=True)


class CrackComparisonRowSerializer(_OfBeam):
    model = serializers.CharField()
    fr1_over_rho_mpa = Number(allow_null=True, help_text="f_R1 over the model's own ρ_ef (MPa).")
    warnings = NoteSerializer(many=True)

    def get_fields(self) -> dict[str, Any]:
        ratio = "Measured over predicted. Above 1 is unsafe."
        return {
            **super().get_fields(),
            **{key: _value(key) for key in LOADING},
            **{key: _value(key, "Predicted: ") for key in (*MEASURES, *STATE)},
            **{measured_key(key): _value(key, "Measured: ") for key in MEASURES},
            **{ratio_key(key): Number(allow_null=True, help_text=ratio) for key in MEASURES},
        }


class CrackComparisonSkippedSerializer(_OfBeam):
    model = serializers.CharField()
    reason = NoteSerializer()


class CrackScoreSerializer(Strict):
    model = serializers.CharField()
    rank = serializers.IntegerField(help_text="By `log_error`; 1 is the closest.")
    n = serializers.IntegerField()
    mean = Number(help_text="Of measured over predicted.")
    cov = Number(allow_null=True, help_text="As a fraction.")
    unsafe_share = Number(help_text="The fraction of rows that measured more than was predicted.")
    log_error = Number(help_text="The root mean square of ln(measured/predicted).")


class CrackRankingSerializer(Strict):
    quantity = serializers.ChoiceField(MEASURES)
    step = serializers.IntegerField(allow_null=True, help_text="Null: all load steps together.")
    same_rows = serializers.BooleanField(help_text="Whether all models rest on the same rows.")
    scores = CrackScoreSerializer(many=True, help_text="Each model on the rows that it could compute.")
    shared = CrackScoreSerializer(many=True, help_text="Unless `same_rows`: on the rows that all computed.")


class CrackBetaRowSerializer(_OfBeam):
    beta_w = Number()


class CrackBetaSerializer(Strict):
    mean = Number()
    code = Number(help_text="What the codes assume.")
    above_code = serializers.IntegerField()
    rows = CrackBetaRowSerializer(many=True)


class ComparedCrackModelSerializer(Strict):
    key = serializers.CharField()
    title = serializers.CharField()
    citation = serializers.CharField()
    evidence = serializers.ChoiceField([evidence.value for evidence in Evidence])
    caveat = serializers.CharField(allow_blank=True, help_text="Show it wherever the model's values are.")
    options = serializers.DictField(help_text="The settings that it ran with.")


class CrackComparisonResultSerializer(Strict):
    rows = CrackComparisonRowSerializer(many=True)
    skipped = CrackComparisonSkippedSerializer(many=True)
    rankings = CrackRankingSerializer(many=True)
    beta = CrackBetaSerializer(allow_null=True, help_text="The measured w_k/w_m.")
    models = ComparedCrackModelSerializer(many=True)
    conventions = NoteSerializer(many=True)
    notes = NoteSerializer(many=True)
    own_models = serializer_of(OwnModel)(many=True, required=False)


def describe(parameters: Parameters) -> str:
    keys = parameters.get("models") or ["mc2010"]
    titles = {model.key: _(model.title) for model in all_models("cracking")}
    titles |= {own["key"]: own["title"] for own in parameters.get("own_models", ())}
    if len(keys) == 1:
        name = _("{model} against measured cracks").format(model=titles.get(keys[0], keys[0]))
    else:
        name = _("{count} models against measured cracks").format(count=len(keys))
    convention = parameters.get("convention", CONVENTION.default)
    return name if convention == CONVENTION.default else f"{name} · {_(CONVENTION.choices[convention])}"
