// The proposals with a person's edits, as review/ledger.py puts them together.

import { nameOf } from "./change.js";
import { isSuffixed, nameParts, namesOfParts, renamed } from "./names.js";

/** The changes by number, each with its `decision`, and with every part under its present name. */
export function editedChanges(proposals, marks, isInInput) {
  const changes = proposals.map(({ id, action, depth, current, ...proposed }, number) => {
    const { lineage, parts, members } = marks[number].edit ?? proposed;
    return { number, id, action, depth, current, lineage, parts, members, decision: marks[number].decision };
  });
  const splits = changes.filter(({ action }) => action === "split");
  // An edit may be from a run that gave its suffix to another part. That one then gets a new suffix.
  const isEdited = (split) => Boolean(marks[split.number].edit);
  const hasSuffix = (split) => isSuffixed(split, nameOf(split));
  const reserved = new Set(splits.filter((split) => isEdited(split) && hasSuffix(split)).map(nameOf));
  const standing = splits.filter((split) => isEdited(split) || !(reserved.has(nameOf(split)) && hasSuffix(split)));
  const given = new Map(standing.map((split) => [split.id, nameOf(split)]));
  // An edit may also refer to a split that this run does not propose, and then keeps the name it has.
  const ids = new Set(splits.map(({ id }) => id));
  const namedAfter = (split) => [split, proposals[split.number]].flatMap(namesOfParts).filter(([id]) => ids.has(id));
  const names = nameParts(splits, given, isInInput, namedAfter);
  return changes.map((change) => renamed(change, names));
}
