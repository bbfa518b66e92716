"""The plain words that go with the pictures."""

import re

from taxcord.model.messages import counted
from taxcord.write.scene.layer import Layer, Status

STATUS_MEANINGS = {
    Status.FORCED: "forced: in every smallest cut",
    Status.CUT: "cut",
    Status.TIED_CUT: "tied: cut here, but others could go instead",
    Status.TIED_KEPT: "tied: kept here, but could go instead",
}

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """The text, with the characters that no XML file can hold spelled out."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def one_line(text: str) -> str:
    return " ".join(visible(text).split())


def describe_rank(layer: Layer) -> str:
    """One rank's result in a sentence or two."""
    labeled = counted(int(layer.rank.sizes().sum()), "labeled leaf", "labeled leaves")
    if not layer.cut_count:
        return f"The tree agrees with the taxonomy on its {labeled}."
    proof = (
        "" if layer.solved.subcoloring.optimal else " This cut is not proven to be the smallest."
    )
    return f"Cutting {layer.cut_count:,} of {labeled} makes tree and taxonomy agree.{proof}"
