"""The parts of an inner label. The full form is `support:taxa|extra`, as GTDB's programs read it.

    100:f__Bacillaceae; g__Bacillus|RED=0.7;label=Node3/99.1/100

They take one number for the support, so what else a node was labeled with stands after `label=`.
A mark that would end a name too early is written as in a URL: `g__Al%3B g__pha`.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote, unquote

NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_PART = rf"(?:{NUMBER}%?|-|NA|\*)?"  # half of a pair may be missing
SUPPORTS = rf"(?P<supports>{_PART}(?:/{_PART}){{0,7}})"
_NUMBERS = re.compile(f"{NUMBER}(?:/{NUMBER})*")
NODE_NAME = r"(?i:i?node|n)_?\d+"  # IQ-TREE's -asr puts one in front: Node3/99.1/100
# QIIME 1 makes node names unique with a counter, so that the seventh 0.985 is 0.985.6.
_COUNTER = r"(?:(?<=\b[01]\.\d\d\d)\.\d+)?"
SUPPORTS_IN_LABEL = re.compile(
    rf"^(?:.*[|;]label=)?\s*+(?:(?P<node>{NODE_NAME})/)?{SUPPORTS}{_COUNTER}\s*(?:$|[:|])"
)

# A name runs up to the next prefix, so it may hold colons and semicolons.
_PREFIX = re.compile(
    r"(?:^|[:;|,])[\s_]*(?!(?:node|inode|inner|internal|edge|branch)__)(\d*[^\W\d_A-Z]\w*?)__"
)
_EXTRA = r"[\d.eE+-]*|\w+=.*"  # such as PhyloRank's RED=0.5. Other text after a bar is a name's
_TRAILER = re.compile(rf"(?:\|(?:{_EXTRA})|(?<![\s;])[\s;]++)+$")
_OWN_LABEL = re.compile("(?:^|;)label=")
_CODE = "%(?:0[9AD]|2[5C]|3[AB]|7C)"
_ESCAPED = re.compile(_CODE)
_MISLEADING = rf"(?={_CODE})%|[|\t\n\r]|[:;,](?=[\s_]*\w+__)|;(?=\s*$)"
_UNSAFE, _UNSAFE_IN_GTDB = re.compile(_MISLEADING), re.compile(f"{_MISLEADING}|[:;]")


class Label(NamedTuple):
    own: str = ""  # the node's supports, its name, or both
    taxa: tuple[tuple[str, str], ...] = ()  # the prefix without its underscores, and the name
    extra: str = ""

    def supports_and_name(self) -> tuple[str, str]:
        """`own` taken apart, such as `99.1/100` and `Node3`. Each support is a plain number."""
        found = SUPPORTS_IN_LABEL.match(self.own)
        if not found or not _NUMBERS.fullmatch(found["supports"]):
            return "", self.own
        return found["supports"], ":".join(filter(None, [found["node"], self.own[found.end() :]]))


def parse_label(text: str, is_rank: Callable[[str], bool] = lambda _: True) -> Label:
    """The taxa begin at the first prefix that `is_rank`."""
    prefixes = _PREFIX.finditer(text) if "__" in text else ()
    start = next((found.start() for found in prefixes if is_rank(found[1])), len(text))
    own, *extras = text[:start].split("|")
    taxa, parts = [], _PREFIX.split(text[start:])[1:]
    for prefix, name in zip(parts[::2], parts[1::2], strict=True):
        if trailer := _TRAILER.search(name):
            name = name[: trailer.start()]
            extras += trailer[0].split("|")[1:]
        taxa.append((prefix, _unescape(name.strip())))
    extra = ";".join(filter(None, extras))
    if kept := _OWN_LABEL.search(extra):
        whole = Label(_unescape(extra[kept.end() :]), tuple(taxa), extra[: kept.start()])
        if own == _one_number(whole.own):
            return whole
    return Label(own, tuple(taxa), extra)


def format_label(label: Label, *, for_gtdb: bool) -> str:
    """Its programs split at every colon and semicolon, where people and taxcord need not."""
    support = _one_number(label.own)
    taxa = "; ".join(spell_taxa(label, for_gtdb=for_gtdb))
    own = "" if label.own == support else f"label={_escape(label.own, _UNSAFE)}"
    head = f"{support}:{taxa}" if support and taxa else support or taxa
    return with_extra(head, ";".join(filter(None, [label.extra, own])))


def spell_taxa(label: Label, *, for_gtdb: bool = False) -> list[str]:
    unsafe = _UNSAFE_IN_GTDB if for_gtdb else _UNSAFE
    return [f"{prefix}__{_escape(name, unsafe)}" for prefix, name in label.taxa]


def with_extra(text: str, extra: str) -> str:
    if not extra:
        return text
    return f"{text}|{extra}" if re.fullmatch(_EXTRA, extra) else f"{text}|note={extra}"


@lru_cache(maxsize=4096)
def _one_number(own: str) -> str:
    """The last of several, which is where IQ-TREE puts the bootstrap."""
    if re.fullmatch(f"[-+]?{NUMBER}", own):
        return own
    found = SUPPORTS_IN_LABEL.match(own)
    last = found["supports"].rpartition("/")[2].rstrip("%") if found else ""
    return last if re.fullmatch(NUMBER, last) else ""


def _escape(text: str, unsafe: re.Pattern[str]) -> str:
    return text if text.isalnum() else unsafe.sub(lambda mark: quote(mark[0]), text)


def _unescape(text: str) -> str:
    return _ESCAPED.sub(lambda code: unquote(code[0]), text) if "%" in text else text
