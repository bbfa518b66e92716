"""The interactive report: one HTML file, put together from the sources in `page/`."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from taxcord import __version__
from taxcord.cut.per_rank import Discord
from taxcord.write.report.data import Proposals, report_data
from taxcord.write.report.summary import summarize
from taxcord.write.scene import scene_of
from taxcord.write.scene.palette import FAINT_INK, INK, ORANGE, RED

# A notebook stores every output, so a larger tree shows its summary alone.
_MOST_LEAVES_IN_NOTEBOOK = 20_000


def format_report(discord: Discord, proposals: Proposals | None) -> str:
    return _render(
        "report.html.jinja", discord, data=report_data(discord, proposals), embedded=False
    )


def fits_notebook(discord: Discord) -> bool:
    return len(discord.dataset.tree.leaves) <= _MOST_LEAVES_IN_NOTEBOOK


def format_notebook(discord: Discord, proposals: Proposals | None) -> str:
    """The summary, and the tree in a frame that keeps its script and styles to itself."""
    explorer = None
    if fits_notebook(discord):
        explorer = _render(
            "report.html.jinja", discord, data=report_data(discord, proposals), embedded=True
        )
    return _render("notebook.html.jinja", discord, explorer=explorer)


def _render(template: str, discord: Discord, **values: object) -> str:
    environment = Environment(
        loader=PackageLoader(__name__, "page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["thousands"] = "{:,}".format
    return environment.get_template(template).render(
        summary=summarize(discord),
        caveat=scene_of(discord).caveat,
        colors={"red": RED, "orange": ORANGE, "ink": INK, "faint": FAINT_INK},
        version=__version__,
        **values,
    )
