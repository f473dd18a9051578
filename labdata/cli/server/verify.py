"""Check every file against its hash, and work out every series and test result again."""

from argparse import ArgumentParser, Namespace

from analysis.notes import InputError
from labdata.cli._site import outages_explained, start_django


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--analyses", action="store_true", help="also run each analysis again; this is slow")
    parser.add_argument("--list-unnamed", action="store_true", help="list the files that no record names")
    parser.add_argument(
        "--remove-unnamed", action="store_true", help="remove those that are over a day old, if all is well"
    )


def run(arguments: Namespace) -> None:
    start_django()
    with outages_explained():
        _require_this_schema()
        _verify(arguments)


def _require_this_schema() -> None:
    from labdata.exchange.backup.schema import Schema
    from labdata.exchange.backup.upgrading import require_no_newer_folder

    require_no_newer_folder()
    schema = Schema()
    schema.require_installation()
    if schema.is_behind:
        raise InputError("not_upgraded", "The database is of an older version. `labdata serve` upgrades it.")


def _verify(arguments: Namespace) -> None:
    from django.apps import apps
    from django.core.files.storage import default_storage

    from labdata.exchange.verification import Verification
    from labdata.storage.inventory import named_files, removable, unnamed_files

    named = named_files(apps.get_models())
    verification, differences = Verification(named, analyses=arguments.analyses), 0
    for finding in verification.findings():
        print(finding, flush=True)
        differences += 1
    print("Checked: " + ", ".join(f"{what} {count}" for what, count in verification.checked.items()) + ".")
    if not arguments.analyses:
        print("Analyses are run again only with --analyses.")
    if unnamed := unnamed_files(named):
        print(f"Files that no record names, which do no harm: {len(unnamed)}.")
        print(*unnamed if arguments.list_unnamed else ["--list-unnamed lists them."], sep="\n")
    if differences:
        raise InputError("differences", "Differences found: {count}. Nothing was changed.", count=differences)
    if arguments.remove_unnamed:
        old = removable(named, unnamed)
        for name in old:
            default_storage.delete(name)
        print(f"Removed: {len(old)}. Too recent to remove: {len(unnamed) - len(old)}.")
    print("No differences.")
