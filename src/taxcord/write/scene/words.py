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
    if not layer.disagrees:
        return f"The tree agrees with the taxonomy on its {labeled}."
    repair = f"Cutting {layer.cut_count:,} of {labeled}"
    doubt = " This cut is not proven to be the smallest."
    if layer.solved.subcoloring.parts:
        doubt = " This is not proven to cost the least."
    if layer.split_count:
        splits = f"{counted(layer.split_count, 'part')} off their taxa"
        if layer.split_count == 1:
            splits = "1 part off its taxon"
        repair = f"{repair} and splitting {splits}" if layer.cut_count else f"Splitting {splits}"
    proof = "" if layer.solved.subcoloring.optimal else doubt
    return f"{repair} makes tree and taxonomy agree.{proof}"
