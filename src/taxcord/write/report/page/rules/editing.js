// The edits that a person can make of a proposal: another destination, or a name of her own.

import { goalOf, lowestDepth, lowestName, nameOf } from "./change.js";
import { isSame, padded } from "./lists.js";

const FAULTS_OF_NAMES = [
  [/^[^\p{L}\p{N}]*$/u, "A name needs a letter or a digit."],
  [/;/, "A name cannot have a semicolon, which parts the names of a lineage."],
  [/[\p{Cc}\p{Cs}\u2028\u2029]/u, "A name cannot have tabs, line breaks or control characters."],
  [/^(?:[a-z]{1,3}|D_\d+)__/, "Leave out the prefix of the rank, such as g__."],
  [/^NA$/, "NA would be read as an empty cell."],
];

const place = (lineage, parts) => {
  const parent = lowestName(lineage.slice(0, -1));
  return { name: lineage.at(-1), depth: lineage.length - 1, parent, lineage, parts };
};

/** The taxa of the input that their lineages tell from all others. */
export function placesInInput(catalog) {
  return catalog.taxa.flatMap((byName) =>
    [...byName.values()].flatMap((namesakes) => {
      const lineages = namesakes.map((colors) => catalog.namesOf(colors));
      const isClear = (lineage) => lineages.length === 1 || catalog.find(lineage).length === 1;
      return lineages.filter(isClear).map((lineage) => place(lineage, []));
    }),
  );
}

/** The parts that the splits make. One that is named like a taxon or an earlier part is no further place. */
export function placesInParts(catalog, changes) {
  const splits = changes.filter((one) => one.action === "split" && !catalog.has(one.depth, nameOf(one)));
  const isFirst = (split) => split === splits.find((one) => one.depth === split.depth && nameOf(one) === nameOf(split));
  return splits
    .filter(isFirst)
    .map(({ id, depth, current, lineage, parts }) => place(lineage, [...parts, { depth, split: id, origin: current }]));
}

/** A split may keep its parent, but other changes would do nothing where they are. */
export function canGoTo(change, { depth, lineage }) {
  const { action, current } = change;
  if (action === "split") return depth < change.depth;
  const fitsRank = { merge: depth === change.depth, move: depth < change.depth, relabel: true }[action];
  const present = goalOf({ ...change, lineage: current });
  return Boolean(fitsRank) && !(depth === lowestDepth(present) && isSame(lineage, present.slice(0, depth + 1)));
}

export function sentTo(change, { lineage, parts }) {
  const { length } = goalOf(change);
  return { lineage: [...padded(lineage, length), ...change.lineage.slice(length)], parts, members: change.members };
}

/** `places` are those that the change could go to. */
export function withName(catalog, change, name, places) {
  if (change.action === "drop") throw new Error("A drop has no name to change.");
  const goal = goalOf(change);
  const depth = change.action === "split" ? change.depth : depthOfGoal(change);
  const namesakes = change.action === "split" ? [] : places.filter((one) => one.name === name);
  const [, fault] = FAULTS_OF_NAMES.find(([pattern]) => pattern.test(name)) ?? [];
  if (fault && !namesakes.length) throw new Error(fault);
  const lineage = [...goal.slice(0, depth), name];
  const parts = change.parts.filter((part) => part.depth < depth);
  if (change.action === "split") {
    refuseTaxonsName(catalog, change, lineage);
    return { lineage, parts, members: change.members };
  }
  const nearestFirst = [
    namesakes.filter((one) => isSame(one.lineage, lineage)),
    namesakes.filter((one) => one.depth === depth),
    namesakes,
  ];
  const meant = nearestFirst.find((some) => some.length) ?? [];
  if (meant.length === 1) return sentTo(change, meant[0]);
  if (meant.length) throw new Error(`Several taxa are called ${name}. Choose one of them.`);
  if (catalog.has(depth, name)) {
    const isOwn = change.current[depth] === name;
    throw new Error(
      isOwn ? `It is in ${name} already.` : `Several taxa are called ${name}, and have the same lineage.`,
    );
  }
  return sentTo(change, { lineage, parts });
}

function depthOfGoal(change) {
  const goal = goalOf(change);
  return goal.some(Boolean) ? lowestDepth(goal) : Math.min(change.depth, goal.length - 1);
}

/** A part may take the name of another taxon under its new parents, and then joins that. */
function refuseTaxonsName(catalog, split, lineage) {
  const name = lineage.at(-1);
  if (!catalog.has(split.depth, name)) return;
  if (name === split.current.at(-1)) throw new Error(`The rest of the taxon keeps the name ${name}.`);
  if (catalog.find(lineage).length !== 1) {
    throw new Error(`A taxon elsewhere is called ${name}. To join it, choose its parent first.`);
  }
}
