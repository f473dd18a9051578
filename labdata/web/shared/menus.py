"""Choosing a record, of which a campaign can hold too many for a menu."""

from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

LONGEST_MENU = 200
TYPED = "-code"


class _UnknownCode(str):
    """In quotes, so that a code such as 12 cannot be taken for a record's id."""


class MenuOrCode(forms.Select):
    """A menu while that is short. Beyond, a box for the record's code, which suggests the newest."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        menu: Any = self.choices
        newest = list(menu.queryset.order_by("-pk").values_list("pk", "code")[: LONGEST_MENU + 1])
        code = self._code_of(value)
        if len(newest) <= LONGEST_MENU:
            blank = [] if menu.field.empty_label is None else [("", menu.field.empty_label)]
            return forms.Select(self.attrs, [*blank, *reversed(newest)]).render(name, value, attrs, renderer)
        suggestions = f"{name}{TYPED}s"
        box = forms.TextInput(self.attrs | {"list": suggestions, "autocomplete": "off"})
        return format_html(
            '{}<datalist id="{}">{}</datalist>',
            box.render(name + TYPED, code, attrs, renderer),
            suggestions,
            format_html_join("", '<option value="{1}">', newest),
        )

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        if name + TYPED not in data:
            return data.get(name)
        code = data[name + TYPED].strip()
        if not code or "\0" in code:
            return code
        menu: Any = self.choices
        found = menu.queryset.filter(code=code).values_list("pk", flat=True).first()
        return _UnknownCode(f"“{code}”") if found is None else str(found)

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return name not in data and name + TYPED not in data

    def _code_of(self, value: Any) -> str:
        if isinstance(value, _UnknownCode):
            return value[1:-1]
        if not (str(value).isdecimal() and len(str(value)) < 19):
            return ""
        menu: Any = self.choices
        return menu.queryset.filter(pk=value).values_list("code", flat=True).first() or ""


def bound_menus(form: forms.BaseForm) -> None:
    """Give that widget to each of the form's menus of mixes, batches or specimens."""
    for field in form.fields.values():
        if not isinstance(field, forms.ModelChoiceField) or field.queryset is None:
            continue
        if type(field.widget) is forms.Select and hasattr(field.queryset.model, "code"):
            field.widget = MenuOrCode(field.widget.attrs)
            field.widget.is_required, field.widget.choices = field.required, field.choices
            problem = _("{code} is not among those that can be chosen here.").format(code="%(value)s")
            field.error_messages = {**field.error_messages, "invalid_choice": problem}
