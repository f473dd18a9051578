"""The pages of the documentation, as a Markdown parser sees them. A page is named by its path."""

import re
from functools import cache

from markdown_it import MarkdownIt

from tests.support.sources import ROOT

DOCS = sorted(path.relative_to(ROOT).as_posix() for path in (ROOT / "docs").rglob("*.md"))
PAGES = ["README.md", "fixtures/README.md", *DOCS]


@cache
def tokens(page):
    return MarkdownIt().enable("table").parse((ROOT / page).read_text(encoding="utf-8"))


def inline_tokens(page):
    return [child for token in tokens(page) for child in token.children or ()]


def blocks(page, *languages):
    """The page's code in these languages. An indented block has the language ""."""
    code = [token for token in tokens(page) if token.type in ("fence", "code_block")]
    return [token.content for token in code if token.info in languages]


def command_lines(page, program):
    """Each line that starts `program`, joined with the lines that continue it."""
    text = "".join(blocks(page, "", "sh")).replace("\\\n", " ")
    return re.findall(rf"^(?:\w+=\S+ )*({program} .*)", text, re.MULTILINE)
