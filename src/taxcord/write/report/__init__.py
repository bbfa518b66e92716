"""The interactive report: one HTML file, put together from the sources in `page/`."""

from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from taxcord import __version__
from taxcord.cut.per_rank import Discord
from taxcord.model.messages import counted
from taxcord.write.report.data import report_data
from taxcord.write.report.findings import Findings
from taxcord.write.report.script import link_modules
from taxcord.write.report.summary import summarize
from taxcord.write.scene import scene_of
from taxcord.write.scene.palette import FAINT_INK, INK, ORANGE, RED
from taxcord.write.scene.words import visible

# A notebook stores every output, so a larger tree shows its summary alone.
_MOST_LEAVES_IN_NOTEBOOK = 20_000


def format_report(discord: Discord, findings: Findings) -> str:
    return _page(discord, findings, embedded=False)


def fits_notebook(discord: Discord) -> bool:
    return len(discord.dataset.tree.leaves) <= _MOST_LEAVES_IN_NOTEBOOK


def format_notebook(discord: Discord, findings: Findings) -> str:
    """The summary, and the tree in a frame that keeps its script and styles to itself."""
    explorer = _page(discord, findings, embedded=True) if fits_notebook(discord) else None
    return _render("notebook.html.jinja", discord, findings, explorer=explorer)


def _page(discord: Discord, findings: Findings, *, embedded: bool) -> str:
    data = report_data(discord, findings)
    return _render("report.html.jinja", discord, findings, data=data, embedded=embedded)


def _render(template: str, discord: Discord, findings: Findings, **values: object) -> str:
    return render_page(
        template,
        summary=summarize(discord, findings.outlooks),
        findings=findings,
        caveat=scene_of(discord).caveat,
        **values,
    )


def _read_module(name: str) -> str:
    return files(__name__).joinpath("page", name).read_text("utf-8")


def render_page(template: str, **values: object) -> str:
    environment = Environment(
        loader=PackageLoader(__name__, "page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["thousands"] = "{:,}".format
    environment.filters["visible"] = visible
    environment.globals["counted"] = counted
    environment.globals["script"] = lambda entry: link_modules(entry, _read_module)
    return environment.get_template(template).render(
        colors={"red": RED, "orange": ORANGE, "ink": INK, "faint": FAINT_INK},
        version=__version__,
        **values,
    )
