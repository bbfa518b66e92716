"""What `taxcord-rppr` needs beyond the public API. Nothing here is exported from `taxcord`."""

from taxcord.api.rppr.convexify import Request, convexify_package, convexify_tree
from taxcord.api.rppr.packages import describe, reroot, tabulate_badness, tabulate_convex_taxa

__all__ = [
    "Request",
    "convexify_package",
    "convexify_tree",
    "describe",
    "reroot",
    "tabulate_badness",
    "tabulate_convex_taxa",
]
