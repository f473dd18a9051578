"""Makes an export of a report."""

from collections.abc import Callable
from typing import IO

from django.utils import timezone
from django.utils.translation import gettext as _

from labdata import __version__
from labdata.display.text import shown
from labdata.exchange.letterhead import the_laboratory
from labdata.exchange.models import Export
from labdata.exchange.single_moment import at_one_revision
from labdata.jobs.runner import Progress
from labdata.presentation.reports.report import Report

PDF = "application/pdf"


def printed(compose: Callable[[Export], Report]) -> Callable[[Export, IO[bytes], Progress], None]:
    def write(export: Export, file: IO[bytes], progress: Progress) -> None:
        from labdata.exchange.pdf.document import write_pdf

        # A test voided between two queries must not be in the mean and missing from the table.
        report = at_one_revision(export.job.user, export.campaign, lambda campaign: compose(export))
        footer = _("Report {number}, made on {moment} for {person} with labdata {version}").format(
            number=export.pk, moment=shown(timezone.now()), person=export.job.user, version=__version__
        )
        write_pdf(file, report, the_laboratory(), footer=footer, on_page=lambda: progress(0.5))

    return write
