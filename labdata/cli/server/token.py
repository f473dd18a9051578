"""Print a new API token for a user. The first account is `admin`."""

from argparse import ArgumentParser, Namespace

from analysis.notes import InputError
from labdata.cli._site import prepare_database, start_django


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("username")
    parser.add_argument("--name", default="command line", help="what will use the token")
    parser.add_argument("--read-only", action="store_true")


def run(arguments: Namespace) -> None:
    start_django()
    prepare_database()
    from labdata.accounts.models import User
    from labdata.accounts.services import create_token

    user = User.objects.filter(username=arguments.username, is_active=True).first()
    if user is None:
        raise InputError("unknown_user", "There is no active user “{name}”.", name=arguments.username)
    print(create_token(user, name=arguments.name[:100], read_only=arguments.read_only)[1])
