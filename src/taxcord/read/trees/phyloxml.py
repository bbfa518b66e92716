"""phyloXML: each `phylogeny` is a tree of nested `clade` elements.

Of a clade, its name, branch length (element or attribute), confidences and taxonomies are read.
A leaf without a name is called after its sequence or its taxon.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from taxcord.read.trees.builder import TreeBuilder
from taxcord.read.trees.entries import EmbeddedTaxon
from taxcord.read.trees.xml_text import Event, error_at, number, plain

TAGS = ("phylogeny", "clade")
_TAXON_FIELDS = ("scientific_name", "rank", "code", "id", "common_name")
_NO_SUPPORTS = {"stddev", "duplication", "speciation"}  # types of confidence


def split_phyloxml(events: Iterator[Event], file: str) -> Iterator[TreeBuilder]:
    builder, clades = TreeBuilder(file, "phyloXML"), [-1]
    for element, within, is_end in events:
        if element.tag == "clade" and is_end:
            _describe(builder, clades.pop(), element)
            element.clear()
        elif element.tag == "clade":
            if within not in ("clade", "phylogeny"):
                cause = "a <clade> must be directly inside a <clade> or a <phylogeny>"
                raise error_at(element, cause, file)
            if within == "phylogeny" and builder.parent:
                cause = "a <phylogeny> must have one outermost <clade>, but this is a second"
                raise error_at(element, cause, file)
            clades.append(builder.add(clades[-1]))
        elif element.tag == "phylogeny" and is_end and builder.parent and len(clades) == 1:
            builder.title = plain(element.findtext("name"))
            builder.marked_unrooted = element.get("rooted") in ("false", "0")
            yield builder
            builder = TreeBuilder(file, "phyloXML")


def _describe(builder: TreeBuilder, node: int, clade: Element) -> None:
    file = builder.file
    builder.lengths[node] = number(clade.get("branch_length"), "branch length", clade, file)
    for part in clade:
        if part.tag == "name":
            builder.labels[node] = plain(part.text)
        elif part.tag == "branch_length":
            builder.lengths[node] = number(part.text, "branch length", part, file)
        elif part.tag == "confidence" and plain(part.text) and part.get("type") not in _NO_SUPPORTS:
            support = number(part.text, "confidence", part, file)
            builder.supports.setdefault(node, []).append(support)
        elif part.tag == "taxonomy":
            given = {name: plain(part.findtext(name)) for name in _TAXON_FIELDS}
            if (taxid := part.find("id")) is not None:
                given["provider"] = taxid.get("provider") or taxid.get("type", "")
            builder.add_taxon(node, EmbeddedTaxon(**given))
        elif part.tag == "sequence":
            for tag in ("name", "symbol", "accession"):
                if name := plain(part.findtext(tag)):
                    builder.sequence_names.setdefault(node, name)
