"""The beam calculator's form."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext as _

from analysis.beam_calculator import settings, tank_roof
from analysis.beam_calculator.inputs import allowed_range
from labdata.accounts.models import Actor
from labdata.display import text
from labdata.records.models import Campaign, Mix
from labdata.studies.beam_calculator import usable_mixes
from labdata.web.shared.quantity_forms import GroupedForm, as_typed, quantity_field, setting_field

PRINTED = "printed-"
_LOADS = ("1", "2")
_MAIN_SECTION = ("b_mm", "h_mm", "as_mm2", "bar_diameter_mm", "cover_mm", "stirrup_spacing_mm")


class CalculatorForm(GroupedForm):
    def __init__(self, data: Mapping[str, str], user: Actor) -> None:
        asked = data.get("mix", "")
        visible = Mix.objects.visible_to(user).select_related("campaign")
        self.mix = visible.filter(pk=asked).first() if asked.isdecimal() and len(asked) < 18 else None
        fields = {key: _field(key) for key in settings.KEYS}
        fields |= {f"{key}_{n}": _field(key, needed=False) for n in _LOADS for key in settings.VARIABLE_LOAD}
        fields["mix"] = forms.ChoiceField(
            label=_("Mix"),
            choices=self._mix_choices(user),
            required=False,
            error_messages={"invalid_choice": _("There is no such mix, or you may not see it.")},
        )
        fields["fractile"] = forms.ChoiceField(
            label=_("Distribution for tested characteristic values"),
            choices=[("", _("as in the campaign")), *Campaign.Fractile.choices],
            required=False,
        )
        first, second = ([f"{key}_{n}" for key in settings.VARIABLE_LOAD] for n in _LOADS)
        has_concrete = any(data.get(key) for key in settings.CONCRETE)
        typed_mix = not asked or any(data.get(key) for key in settings.TYPED_MIX)
        groups = [
            (_("Mix"), ["mix"], False),
            (_("Concrete, in place of tested values"), settings.CONCRETE, bool(asked) and not has_concrete),
            (_("Values of a typed mix"), settings.TYPED_MIX, not typed_mix),
            (_("Section"), _MAIN_SECTION, False),
            (_("More on the section"), [key for key in settings.SECTION if key not in _MAIN_SECTION], True),
            (_("Span and loads"), ["span_mm", "permanent_kn_m", *first, "self_weight"], False),
            (_("A second variable load"), second, not data.get(second[0])),
            (_("Factors and crack rules"), ["fractile", *settings.RULES], True),
            (_("Prices, in one currency"), settings.PRICES, True),
        ]
        super().__init__(data, fields, groups)

    def _mix_choices(self, user: Actor) -> list[Any]:
        mixes = usable_mixes(user).select_related("campaign").order_by("campaign", "id")
        by_campaign = defaultdict(list)
        for mix in dict.fromkeys([*mixes, *([self.mix] if self.mix else [])]):
            by_campaign[mix.campaign].append((mix.pk, mix.code))
        printed = [(PRINTED + name, _("{mix}, as printed").format(mix=name)) for name in tank_roof.MIXES]
        return [
            ("", _("Type its values")),
            *((campaign.title, choices) for campaign, choices in by_campaign.items()),
            (_("Tank roof of Montesdeoca López (2022)"), printed),
        ]

    def study_arguments(self) -> dict[str, Any]:
        """For `study_beam`, once the form is valid."""
        loads = [
            {
                key: value
                for key in settings.VARIABLE_LOAD
                if (value := self.cleaned_data[f"{key}_{n}"]) is not None
            }
            for n in _LOADS
        ]
        return {
            "values": self.given(settings.KEYS)
            | {"variable": [load for load in loads if "load_kn_m" in load]},
            "mix": self.mix,
            "printed_mix": "" if self.mix else self.cleaned_data["mix"].removeprefix(PRINTED),
            "fractile": self.cleaned_data["fractile"],
        }


def form_data(values: Mapping[str, Any]) -> dict[str, str]:
    """The calculator's values over its defaults, as they stand in the form."""
    loads = [*values.get("variable", ()), {}, {}]
    numbered = {
        f"{key}_{n}": load.get(key, settings.DEFAULTS.get(key))
        for n, load in zip(_LOADS, loads, strict=False)
        for key in settings.VARIABLE_LOAD
    }
    return as_typed({**settings.DEFAULTS, **values, **numbered, "variable": None})


def _field(key: str, *, needed: bool | None = None) -> forms.Field:
    option = settings.OPTIONS.get(key)
    if option and option.choices and option.default is None:
        return setting_field(replace(option, choices={"": text.BLANK, **option.choices}))
    field = setting_field(option) if option else quantity_field(key)
    if key == "stirrup_legs":
        field = forms.IntegerField(label=field.label, required=False)
    if isinstance(field, forms.IntegerField):
        low, high = allowed_range(key)
        field.validators = [MinValueValidator(low), MaxValueValidator(high)]
        field.required = key in settings.NEEDED if needed is None else needed
    return field
