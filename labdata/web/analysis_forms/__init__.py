"""A module put here is still searched for `FORM`. Our own forms are in `labdata.web.analyses`."""

from labdata.web.analyses.base_form import AnalysisForm, forms_by_kind

__all__ = ["AnalysisForm", "forms_by_kind"]
