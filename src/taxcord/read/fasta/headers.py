"""The id and the lineage in a FASTA header, as reference databases write them.

SILVA    AB1.1.1480 Bacteria;Bacillota;Bacilli
GTDB     RS_GCF_1.1~NZ_1.1 d__Bacteria;p__Bacillota [ssu_len=1538]
UNITE    Amanita_sp|UDB1|SH1.10FU|reps|k__Fungi;p__Basidiomycota
PR2      AB1.1.1740_U|18S_rRNA|nucleus||Eukaryota|TSAR|Alveolata
RDP      S1 Bacillus sp.; K12 <tab> Lineage=Root;rootrank;Bacteria;domain
SINTAX   AB1;tax=d:Bacteria,p:Bacillota;
MIDORI   MG1.1.<1.>690###root_1;Eukaryota_2759;Discosea_555280
BOLD     AANIC1-10|COI-5P|Australia|Animalia,Arthropoda,Insecta
DADA2    Bacteria;Bacillota;Bacilli;
"""

import re
from dataclasses import dataclass

from taxcord.model.rank_names import FIRST_NAME

_TAXON = r"[\"\[]?[A-Z][^\s;|,\d]*+"
_PREFIXED = r"(?:[a-z]{1,2}|D_\d+)__[^;|\t]*"
# The first that matches counts. Group 1 is the lineage, and the match is all that is no id.
# Each comes after some text that it needs, which is far quicker to look for.
_STYLES = [
    (needed, re.compile(pattern))
    for needed, pattern in (
        ("tax=", r";\s*tax=([^;]*)"),
        ("=", r"\s(?i:lineage|taxonomy)=(.*)"),
        ("###", r"###(.*)"),
        ("__", rf"(?:^|[\s|;])({_PREFIXED}(?:[;|] ?{_PREFIXED})*)"),
        (":", r"\s([dk]:[^,]*(?:,[a-z]:[^,;]*)+)"),
        (";", rf"(?:^|[\s|;])({FIRST_NAME}(?:_\d+)?;[^\t|]*)"),
        ("|", rf"(?:^|[\s|])({FIRST_NAME}(?::\w+)?\|[^\t]*)"),
        (",", rf"(?:^|[\s|])({FIRST_NAME},[^\t|]*,[^\t|]*)"),
        (";", r"\t([^\t;]*;[^\t]*)$"),
        (";", rf"(?:^|[ |])({_TAXON}; ?{_TAXON}(?:;[^\t|]*|$))"),
        (",", rf"\|((?:{_TAXON},){{3}}[^\t|]*)"),
        ("|", rf"\|((?:{_TAXON}\|){{3}}[^\t]*)"),
    )
]
_ATTRIBUTES = re.compile(r"(?: +\[\w+=[^\]]*\])+ *$")
_ANNOTATIONS = re.compile(r";(?:\w+=[^;]*;?)*$")  # USEARCH's ;size=3;


@dataclass(frozen=True)
class Header:
    """`before + lineage + after` is the header."""

    id: str  # the first word without the lineage; empty if the header is only a lineage
    before: str
    lineage: str
    after: str

    def spellings(self, most_fields: int | None = None) -> dict[str, str]:
        """What a tree may call the sequence, by the part of the header; the likeliest first."""
        whole = self.before + self.lineage + self.after
        fields = re.split("[|~]", self.id)[:most_fields]
        return {
            "the ids": self.id,
            "the first word": "".join(whole.split(None, 1)[:1]),
            "the whole": whole,
            "the start": self.before[:-1] if self.lineage else "",  # less the separator
            **{f"field {n}": field for n, field in enumerate(fields, 1)},
            "the accession": self.id.partition(".")[0],
        }


def split_header(header: str) -> Header:
    start = end = id_end = len(header)
    for needed, style in _STYLES:
        if needed in header and (match := style.search(header)):
            id_end, (start, end) = match.start(), match.span(1)
            if header.endswith("]", start, end):
                end = start + len(_ATTRIBUTES.sub("", match[1]))
            break
    words = header[:id_end].split(None, 1)
    name = _ANNOTATIONS.sub("", words[0]).rstrip("|") if words else ""
    return Header(name, header[:start], header[start:end], header[end:])
