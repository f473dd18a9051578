"""Run the web server and the workers, with the data under $LABDATA_HOME."""

import os
from argparse import ArgumentParser, Namespace

from labdata.cli._site import start_django


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="load the demo campaigns, if they are not there")
    parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s, this computer alone")
    parser.add_argument("--port", type=int, default=8000, help="default: %(default)s; 0 takes a free one")


def run(arguments: Namespace) -> None:
    # Listening on every address, the server cannot know under which names it will be reached.
    everywhere = arguments.host in ("0.0.0.0", "::")
    os.environ.setdefault("LABDATA_ALLOWED_HOSTS", "*" if everywhere else arguments.host)
    start_django()
    from labdata.cli.server._supervisor import serve

    serve(host=arguments.host, port=arguments.port, demo=arguments.demo)
