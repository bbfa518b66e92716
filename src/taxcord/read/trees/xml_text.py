"""XML as a stream of elements, for phyloXML and NeXML. Depth is no limit; entities are refused."""

from collections.abc import Collection, Iterator
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from taxcord.model.errors import InputError
from taxcord.read.trees.newick_loops import NUMBER

_FED = 8000  # few enough bytes for elements to be gone before the garbage collector looks at them
_LINE = "#line"  # an attribute that no file can have

Event = tuple[Element, str, bool]  # an element, the tag of its parent, and whether it ends here


def read_elements(data: bytes, file: str, wanted: Collection[str]) -> Iterator[Event]:
    """The outermost element and those of the wanted tags, which lose their prefix."""
    content = data.lstrip()
    blank_lines = data.count(b"\n", 0, len(data) - len(content))
    parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()
    events: list[Event] = []
    tags = [""]

    def start(tag: str, attributes: dict[str, Any]) -> None:
        attributes[_LINE] = parser.CurrentLineNumber + blank_lines
        element = builder.start(tag := tag.rpartition(":")[2], attributes)
        if tag in wanted or len(tags) == 1:
            events.append((element, tags[-1], False))
        tags.append(tag)

    def end(_: str) -> None:
        element = builder.end(tag := tags.pop())
        if tag in wanted:
            events.append((element, tags[-1], True))

    def refuse(*_: object) -> None:
        cause = "has XML entities, which are refused as unsafe"
        raise InputError(cause, file, parser.CurrentLineNumber + blank_lines)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.buffer_text = builder.data, True
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    fed = 0
    while fed < len(content):
        # Expat starts again on what is incomplete, so a long comment needs ever larger pieces.
        piece = content[fed : fed + max(_FED, fed - parser.CurrentByteIndex)]
        fed += len(piece)
        try:
            parser.Parse(piece, fed == len(content))
        except expat.ExpatError as error:
            yield from events
            cause = f"is not valid XML: {expat.ErrorString(error.code)}"
            raise InputError(cause, file, error.lineno + blank_lines) from None
        yield from events
        events.clear()


def error_at(element: Element, cause: str, file: str) -> InputError:
    return InputError(cause, file, int(element.attrib[_LINE]))


def plain(text: str | None) -> str:
    """Without the blanks of the layout."""
    text = text.strip() if text else ""
    return " ".join(text.split()) if "\n" in text else text


def number(text: str | None, what: str, element: Element, file: str) -> str:
    """As it is spelled. Biopython writes a missing one as None."""
    if not text or (text := text.strip()).lower() in ("", "nan", "none"):
        return ""
    if not NUMBER.fullmatch(text.encode()):
        raise error_at(element, f"the {what} {text[:40]!r} is not a number", file)
    return text
