// A change is `{ action, depth, current, lineage, parts, members }`, as in repair/change.py.

export const isOfLeaf = ({ action }) => action === "relabel" || action === "drop";

export const lowestDepth = (lineage) => lineage.findLastIndex(Boolean);

export const lowestName = (lineage) => lineage.findLast(Boolean) ?? "";

export const spellLineage = (lineage) => lineage.join(";").replace(/;+$/, "");

/** The name of the part, the name that stays, the new parent, or the leaf's new taxon. */
export function nameOf({ action, depth, lineage }) {
  return action === "move" ? lowestName(lineage.slice(0, depth)) : lineage[depth];
}

/** The names of the lineage that say where a change goes: for a split or a move, the parents. */
export function goalOf({ action, depth, lineage }) {
  return action === "split" || action === "move" ? lineage.slice(0, depth) : lineage;
}

/** The lineage with `*` for each part, whose name is not of the substance. */
export function unnamed(change) {
  const isPart = (depth) =>
    change.parts.some((part) => part.depth === depth) || (change.action === "split" && depth === change.depth);
  return change.lineage.map((name, depth) => (isPart(depth) ? "*" : name));
}
