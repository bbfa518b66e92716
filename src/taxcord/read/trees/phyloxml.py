"""phyloXML: each `phylogeny` is a tree of nested `clade` elements.

Of a clade, its name, branch length (element or attribute), confidences and taxonomies are read.
A leaf without a name is called after its sequence or its taxon. Entities are refused.
"""

import math
from dataclasses import fields
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from taxcord.model.errors import InputError
from taxcord.read import limits
from taxcord.read.trees.builder import TreeBuilder
from taxcord.read.trees.entries import EmbeddedTaxon

_TAXON_FIELDS = {field.name for field in fields(EmbeddedTaxon)}
_NO_SUPPORTS = {"stddev", "duplication", "speciation"}  # types of confidence


def split_phyloxml(data: bytes, file: str) -> list[TreeBuilder]:
    handler = _Handler(file)
    parser = DefusedXMLParser(target=handler, encoding="utf-8")
    expat = parser.parser
    content = data.lstrip()
    blank_lines = data.count(b"\n", 0, len(data) - len(content))
    try:
        for start in range(0, len(content), 1 << 24):
            parser.feed(content[start : start + (1 << 24)])
        parser.close()
    except ParseError as error:
        cause, line = f"is not valid XML: {ErrorString(error.code)}", error.position[0]
    except DefusedXmlException:
        cause, line = "declares XML entities, which are refused as unsafe", expat.CurrentLineNumber
    except InputError as error:
        cause, line = error.cause, expat.CurrentLineNumber
    else:
        return handler.entries
    raise InputError(cause, file, line + blank_lines)


class _Handler:
    """Takes the parser's events, so that no depth of nesting matters."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.entries: list[TreeBuilder] = []
        self.builder = TreeBuilder(file, "phyloXML")
        self.open: list[tuple[str, dict[str, str]]] = []  # tags and attributes
        self.clades: list[int] = []
        self.taxon: dict[str, str] = {}
        self.text: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition("}")[2]
        if not self.open and tag.lower() not in ("phyloxml", "phylogeny"):
            raise InputError(f"is XML, but not phyloXML: its outermost element is <{tag}>")
        within = self.open[-1][0] if self.open else ""
        if tag == "phylogeny" and len(self.open) > 1:
            tag = ""
        elif tag == "phylogeny":
            self.builder = TreeBuilder(self.file, "phyloXML")
            self.builder.marked_unrooted = attributes.get("rooted") in ("false", "0")
        elif tag == "clade" and within in ("clade", "phylogeny"):
            self._start_clade(attributes)
        elif tag == "clade":
            raise InputError("a <clade> must be directly inside a <clade> or a <phylogeny>")
        elif tag == "taxonomy":
            self.taxon = {}
        self.open.append((tag, attributes))
        self.text.clear()

    def data(self, text: str) -> None:
        self.text.append(text)

    def end(self, _: str) -> None:
        tag, attributes = self.open.pop()
        text = "".join(self.text).strip()
        if "\n" in text:
            text = " ".join(text.split())
        self.text.clear()
        within = [name for name, _ in self.open[-2:]]
        if tag == "clade":
            self.clades.pop()
        elif tag == "phylogeny" and self.builder.parent:
            self.entries.append(self.builder)
            limits.check_tree_count(len(self.entries), self.file)
        elif tag == "name" and within[-1:] == ["phylogeny"]:
            self.builder.title = text
        elif within[-1:] == ["clade"]:
            self._end_clade_part(tag, attributes, text)
        elif within == ["clade", "taxonomy"] and tag in _TAXON_FIELDS:
            self.taxon.setdefault(tag, text)
            if tag == "id":
                self.taxon["provider"] = attributes.get("provider") or attributes.get("type", "")
        elif within == ["clade", "sequence"] and tag in ("name", "accession", "symbol") and text:
            names, node = self.builder.sequence_names, self.clades[-1]
            names[node] = text if tag == "name" else names.get(node, text)

    def close(self) -> None:
        """The parser requires this."""

    def _start_clade(self, attributes: dict[str, str]) -> None:
        if not self.clades and self.builder.parent:
            raise InputError("a <phylogeny> must have one outermost <clade>, but this is a second")
        length = _number(attributes.get("branch_length", "").strip(), "branch length")
        self.clades.append(self.builder.add(self.clades[-1] if self.clades else -1, "", length))

    def _end_clade_part(self, tag: str, attributes: dict[str, str], text: str) -> None:
        builder, node = self.builder, self.clades[-1]
        if tag == "name":
            builder.labels[node] = text
        elif tag == "branch_length":
            builder.lengths[node] = _number(text, "branch length")
        elif tag == "confidence" and text and attributes.get("type") not in _NO_SUPPORTS:
            builder.supports.setdefault(node, []).append(_number(text, "confidence"))
        elif tag == "taxonomy":
            builder.add_taxon(node, EmbeddedTaxon(**self.taxon))


def _number(text: str, what: str) -> str:
    try:
        if text and (not text.isascii() or "_" in text or math.isnan(float(text))):
            raise ValueError
    except ValueError:
        if text.lower() == "nan":
            return ""
        raise InputError(f"the {what} {text[:40]!r} is not a number") from None
    return text
