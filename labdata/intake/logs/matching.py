"""Finds the specimen that a file's name speaks of. A wrong match is worse than none."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

_Words = tuple[str, ...]
_ENDINGS = re.compile(r"(\.(csv|tsv|txt|dat|asc|log|prn|raw|tra|lvm|xls[xmb]?|ods|tdms|gz|zip))+$", re.I)
_DATE = re.compile(r"(?<!\d)(20\d\d([-_.])\d\d\2\d\d|\d\d([-_.])\d\d\3(20\d\d))(?!\d)")
# What marks another specimen rather than a remark: the SF60 of SF60-P1, the 2 of P1-2, the b of P1_b.
_PREFIX = re.compile(r"[^\W\d]|[^\W\d]{1,3}\d{1,3}")
_SUFFIX = re.compile(r"\d{1,3}|[^\W\d]\d{0,3}")


def stem(file_name: str) -> str:
    return _ENDINGS.sub("", file_name) or file_name


class Codes:
    """A campaign's specimen codes. Case, accents, separators and leading zeros do not count."""

    def __init__(self, codes: Iterable[str]) -> None:
        self._by_words: dict[_Words, list[str]] = defaultdict(list)
        for code in codes:
            self._by_words[_words(_chunks(code))].append(code)

    def named_in(self, name: str) -> set[str]:
        """The codes that stand whole in the name. One inside a longer one does not count."""
        name = stem(name).strip()
        if alike := self._by_words.get(_words(_chunks(name))):
            return {name} if name in alike else set(alike)
        chunks = _chunks(_DATE.sub(" dated ", name))
        spans = {
            (start, end): self._by_words[words]
            for start in range(len(chunks))
            for end in range(start + 1, len(chunks) + 1)
            if (words := _words(chunks[start:end])) in self._by_words
            # A bare number or letter turns up in too many names by chance.
            and len(words) + len(words[0]) > 2
            and not "".join(words).isdecimal()
        }
        return {
            code
            for (start, end), codes in spans.items()
            if not any(a <= start and end <= b and (a, b) != (start, end) for a, b in spans)
            and not (start and _PREFIX.fullmatch(chunks[start - 1]))
            and not (end < len(chunks) and _SUFFIX.fullmatch(chunks[end]))
            for code in codes
        }


def _chunks(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name.casefold())
    return re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter)))


def _words(chunks: Iterable[str]) -> _Words:
    found = (word for chunk in chunks for word in re.findall(r"\d+|\D+", chunk))
    return tuple(word.lstrip("0") or "0" for word in found)
