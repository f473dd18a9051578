"""A form that is always bound, so that its first view is previewed by the same code as an edited one."""

from collections.abc import Iterable, Mapping
from typing import Any

from django import forms

from analysis.notes import plain
from analysis.options import Option
from labdata.web.shared.forms import option_field

OPTION = "option-"


class Prefilled(forms.Form):
    """Add the fields with their initial values, then call `fill`.

    A page that shows the form sends `shown` back with its prefix. That tells a box that was
    unticked from one that was never there.
    """

    def add_options(self, kind: str, options: Iterable[Option], values: Mapping[str, Any]) -> None:
        # Named with their kind, since two kinds may mean different things by one key.
        self._options = {f"{OPTION}{kind}-{option.key}": option for option in options}
        for name, option in self._options.items():
            self.fields[name] = option_field(option)
            self.fields[name].initial = option.clean(values.get(option.key))

    def fill(self, posted: Any) -> None:
        was_shown = self.prefix in posted.getlist("shown")
        data = {}
        for name, field in self.fields.items():
            key = self.add_prefix(name)
            if key in posted or (
                was_shown and isinstance(field, forms.BooleanField | forms.MultipleChoiceField)
            ):
                data[key] = field.widget.value_from_datadict(posted, {}, key)
            else:
                data[key] = field.prepare_value(field.initial)
        self.data, self.is_bound = data, True
        self.full_clean()

    def option_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._options]

    def parameters(self) -> dict[str, Any]:
        return {option.key: self.cleaned_data.get(name) for name, option in self._options.items()}

    def problems(self) -> list[str]:
        """Each error with its field's label."""
        return [
            f"{plain(str(self.fields[name].label))}: {text}" if name in self.fields else str(text)
            for name, texts in self.errors.items()
            for text in texts
        ]
