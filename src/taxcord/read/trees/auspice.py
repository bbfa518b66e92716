"""Nextstrain's Auspice JSON, in versions 1 and 2: nested nodes, each with its attributes.

A node states its distance from the root, as divergence or else as a date, and not its length.
"""

from typing import Any

from taxcord.model.errors import InputError
from taxcord.read.trees.builder import TreeBuilder

_DISTANCES = ("div", "num_date")


def is_auspice(content: Any) -> bool:
    if not isinstance(content, dict):
        return False
    return isinstance(content.get("tree"), dict | list) or {"children", "strain"} <= content.keys()


def split_auspice(content: dict[str, Any], file: str) -> list[TreeBuilder]:
    roots = content.get("tree", content)
    return [_build(root, file) for root in (roots if isinstance(roots, list) else [roots])]


def _build(root: Any, file: str) -> TreeBuilder:
    builder = TreeBuilder(file, "Auspice JSON")
    values: list[dict[str, Any]] = []
    for node, item in builder.walk(root, lambda item: item.get("children") or []):
        if not isinstance(item, dict) or not isinstance(item.get("children") or [], list):
            raise InputError('is not valid Auspice JSON: "children" must be a list of nodes', file)
        builder.labels[node] = str(item.get("name", item.get("strain", "")))
        values.append(_attributes(item))
        if not item.get("children"):
            builder.attributes.append({k: v for k, v in values[-1].items() if isinstance(v, str)})
    key = next((k for k in _DISTANCES if any(_is_number(own.get(k)) for own in values[1:])), "")
    for node, parent in enumerate(builder.parent[1:], 1):
        here, above = values[node].get(key), values[parent].get(key, None if parent else 0)
        if _is_number(here) and _is_number(above):
            builder.lengths[node] = f"{here - above:.10g}"  # type: ignore[operator]
    for node, own in enumerate(values):
        support = next((own[k] for k in ("bootstrap", "support", "posterior") if k in own), None)
        if _is_number(support):
            builder.supports[node] = [f"{support:g}"]
    return builder


def _attributes(item: dict[str, Any]) -> dict[str, Any]:
    given = item.get("node_attrs", item.get("attr"))
    if not isinstance(given, dict):
        return {}
    return {key: own.get("value") if isinstance(own, dict) else own for key, own in given.items()}


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e300
