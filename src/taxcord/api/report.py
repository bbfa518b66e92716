"""The report of a check, with the further analyses that it shows."""

from taxcord.cut.per_rank import Discord
from taxcord.model.messages import progress
from taxcord.relabeling.propose import propose
from taxcord.write.report import fits_notebook, format_notebook, format_report
from taxcord.write.report.data import Proposals
from taxcord.write.scene import scene_of

_LEAST_CONFIDENCE = 0.01  # the page shows two decimals


def report_of(discord: Discord) -> str:
    progress("writing report.html")
    return format_report(discord, _proposals(discord))


def notebook_of(discord: Discord) -> str:
    return format_notebook(discord, _proposals(discord) if fits_notebook(discord) else None)


def _proposals(discord: Discord) -> Proposals | None:
    """They cost several times the check itself, which is too much for the largest trees."""
    scene = scene_of(discord)
    if scene.caveat or not any(layer.cut_count for layer in scene.layers):
        return None
    return propose(discord, _LEAST_CONFIDENCE)
