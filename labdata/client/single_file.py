"""The watcher as one file, for a computer that has Python and nothing else."""

import re
from importlib.resources import files

from labdata import __version__

FILE_NAME = "labdata-watch.py"
# Each stands after those that it imports from.
_MODULES = ("connection", "journal", "folder", "watcher", "command")
_JOINED_IMPORT = re.compile(r"^from (__future__|labdata\.client\.\w+) import [\w, ]+\n", re.MULTILINE)
_HEAD = f'''"""Sends a machine's logs to labdata {__version__}. See: python {FILE_NAME} --help"""

from __future__ import annotations
'''
_END = """if __name__ == "__main__":
    sys.exit(main())
"""


def watcher_source() -> str:
    sources = (files("labdata.client").joinpath(f"{name}.py").read_text("utf-8") for name in _MODULES)
    return "\n\n".join([_HEAD, *(_JOINED_IMPORT.sub("", source) for source in sources), _END])
