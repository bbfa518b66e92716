"""One rank as a figure for print. matplotlib is optional, and is imported only to draw."""

from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from taxcord.concordance.counts import Concordance
from taxcord.cut.per_rank import Discord
from taxcord.model.errors import UsageError
from taxcord.model.messages import note
from taxcord.model.paths import StrPath
from taxcord.write.figure.batch_key import opening_rank
from taxcord.write.files import staged_file
from taxcord.write.scene import scene_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("svg", "pdf", "png")


def draw(discord: Discord, rank: str | None, layout: str) -> "Figure":
    """Draw `rank`, or else the most general rank that has discord."""
    require_matplotlib()
    from taxcord.write.figure.plate import draw_plate

    scene = scene_of(discord).ladderized
    layer = next((one for one in scene.layers if one.rank.name == rank), scene.opening_layer)
    if rank is None and len(scene.layers) > 1:
        note(f"drawing rank {layer.rank.name} (--rank chooses another)")
    return draw_plate(scene, layer, discord.dataset.name, layout == "circular")


def concordance_files(concordance: Concordance) -> Iterator[tuple[str, bytes]]:
    """The figure of a batch, at the rank that its page opens at; nothing if there is no rank."""
    rank = opening_rank(concordance)
    if rank is None:
        return
    from taxcord.write.figure.canvas import render
    from taxcord.write.figure.concordance import draw_concordance

    figure = draw_concordance(concordance, rank)
    for file_format in ("svg", "pdf"):
        yield f"figure.{file_format}", render(figure, file_format)


def save(figure: "Figure", path: StrPath, inputs: Iterable[StrPath] = ()) -> None:
    """Write a figure in the format that the file's name ends in."""
    from taxcord.write.figure.canvas import render

    file_format = format_of(path)
    with staged_file(path, inputs) as scratch:
        scratch.write_bytes(render(figure, file_format))


def format_of(path: StrPath) -> str:
    file_format = Path(path).suffix.lower().removeprefix(".")
    if file_format not in _FORMATS:
        raise UsageError(f"the name of a figure must end in .svg, .pdf or .png, not {str(path)!r}")
    return file_format


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise UsageError("figures need matplotlib: install it, or taxcord with its extra [plot]")
