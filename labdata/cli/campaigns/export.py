"""Write a campaign as an archive (FILE.eln) or as a workbook (FILE.xlsx)."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from analysis.notes import InputError
from labdata.cli._lookups import active_user, visible_campaign
from labdata.cli._site import prepare_database, start_django


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("campaign", metavar="SLUG")
    parser.add_argument("file", metavar="FILE", type=Path, help="ends in .eln or .xlsx")
    parser.add_argument("--user", default="admin", help="whose rights and name to use (default: admin)")


def run(arguments: Namespace) -> None:
    start_django()
    prepare_database()
    from django.core.exceptions import ValidationError

    from labdata.exchange.archive.writing import write_archive
    from labdata.exchange.workbook import write_workbook
    from labdata.storage.disk import drafting

    target: Path = arguments.file
    write = {".eln": write_archive, ".xlsx": write_workbook}.get(target.suffix.lower())
    if write is None:
        raise InputError("export_suffix", "The file's name must end in .eln or .xlsx.")
    user = active_user(arguments.user)
    campaign = visible_campaign(user, arguments.campaign)
    # An earlier file of that name stays until the new one is whole.
    try:
        with drafting(target) as draft, draft.open("wb") as file:
            write(user, campaign, file)
    except ValidationError as error:
        cause = " ".join(error.messages)
        raise InputError("export_refused", "Nothing was exported. {cause}", cause=cause) from None
