// The decided rows as `export` takes them, and the contradictions that show in the rows alone:
// review/rows.py and review/decisions.py, for written decisions in one table with ids.

import { isOfLeaf, nameOf } from "./change.js";
import { firstUnder, groupBy } from "./lists.js";

/** `choices` are the decided changes that fit the input, with their `leaves` and the color of their `taxon`. */
export function readChoices(catalog, reading, changes) {
  const read = { choices: [], refusals: [], warnings: [] };
  for (const change of changes.filter(({ decision }) => decision)) {
    const decision = change.action === "drop" && change.decision === "accept" ? "drop" : change.decision;
    const proposal = change.number;
    const choice = fitted(catalog, { ...change, decision });
    const unknown = change.members.find((name) => !catalog.rowsNamed(name).length);
    const stale = staleness(catalog, choice);
    const fault = faultOf(reading, choice);
    if (unknown !== undefined) {
      const cause = `No proposal lists the leaf ${unknown}, so these figures leave it out.`;
      read.warnings.push({ proposal, cause });
    }
    if (stale && decision !== "accept") {
      read.warnings.push({ proposal, cause: `${stale} Export passes over this row.` });
    } else if (stale || fault) {
      if (decision !== "keep") read.refusals.push({ proposal, cause: stale || fault });
    } else if (choice.leaves.length) {
      const isAccepted = decision === "accept";
      const parts = isAccepted ? reading.partsOf(change) : [];
      read.choices.push({ ...choice, parts, isOriginal: isAccepted && reading.isOriginal({ ...change, parts }) });
    }
  }
  return read;
}

/** Of several taxa that fit its lineage, a change is about the one that holds its members. */
function fitted(catalog, change) {
  const { depth } = change;
  const rows = change.members.map((name) => catalog.rowsNamed(name)[0]).filter((row) => row >= 0);
  const listed = [...new Set(rows)].sort((one, other) => one - other);
  const members = listed.map((row) => catalog.rowNames.get(row));
  if (isOfLeaf(change)) return { ...change, members, leaves: listed, taxa: [] };
  const fitting = catalog.find(change.current).map((colors) => colors[depth]);
  const holder = rows.map((row) => catalog.colors[depth][row]).find((color) => fitting.includes(color));
  const taxa = holder === undefined ? fitting : [holder];
  const leaves = change.members.length ? listed : catalog.leavesOf(depth, taxa[0]);
  return { ...change, members, leaves, taxa, taxon: taxa[0] };
}

/** Why an edited list of members does not fit the input, if it does not. */
function staleness(catalog, choice) {
  if (isOfLeaf(choice) || !choice.members.length) return "";
  const isMember = (row) =>
    catalog.colors[choice.depth][row] === choice.taxon && (catalog.onTree[row] || choice.decision === "drop");
  const stranger = choice.members.find((_, at) => !isMember(choice.leaves[at]));
  return stranger ? `${stranger} is no leaf of ${choice.current.at(-1)}.` : "";
}

function faultOf(reading, choice) {
  if (choice.taxa.length > 1) return `Several taxa are called ${choice.current.at(-1)}, and have the same lineage.`;
  if (choice.decision !== "accept") return "";
  const unclear = reading.unclearName(choice);
  if (unclear) return `${unclear} could be several parts that were renamed.`;
  return ["split", "merge"].includes(choice.action) && !nameOf(choice) ? `A ${choice.action} needs a name.` : "";
}

export function contradictionsOfRows(catalog, choices) {
  return [
    ...keptYetAccepted(catalog, choices),
    ...droppedYetDecided(catalog, choices),
    ...listedTwice(catalog, choices),
  ];
}

/** Two rows whose lists of members were edited to be alike are the same proposal. */
function* keptYetAccepted(catalog, choices) {
  const question = (one) =>
    [one.action, one.depth, one.taxon, one.action !== "split" && nameOf(one), one.leaves].join();
  const kept = choices.filter((one) => one.decision === "keep" && !isOfLeaf(one));
  const refused = new Map(kept.map((one) => [question(one), one]));
  for (const choice of refused.size ? choices.filter(({ decision }) => decision === "accept") : []) {
    const rival = refused.get(question(choice));
    if (rival) yield { one: rival.number, other: choice.number, subject: subjectOf(catalog, choice) };
  }
}

const subjectOf = (catalog, { members, leaves, current }) =>
  members.length ? catalog.rowNames.get(leaves[0]) : current.at(-1);

function* droppedYetDecided(catalog, choices) {
  const drops = choices.filter(({ decision }) => decision === "drop");
  const dropped = new Map(drops.map((drop) => [drop, new Set(drop.leaves)]));
  for (const choice of choices.filter(({ decision }) => decision !== "drop")) {
    const subject = subjectOf(catalog, choice);
    // To drop one leaf leaves the question of its taxon open.
    for (const drop of drops.filter((one) => isOfLeaf(choice) || !isOfLeaf(one))) {
      if (choice.leaves.every((row) => dropped.get(drop).has(row))) {
        yield { one: Math.min(drop.number, choice.number), other: Math.max(drop.number, choice.number), subject };
      }
    }
  }
}

/** taxcord itself may list a leaf in two rows of a rank, in one of them for its lower taxon's sake. */
function* listedTwice(catalog, choices) {
  const lists = ({ decision, action, members }) =>
    decision === "accept" && members.length && (action === "split" || action === "merge");
  for (const ofRank of groupBy(choices.filter(lists), ({ depth }) => depth).values()) {
    const holders = new Map();
    for (const choice of ofRank) {
      for (const row of choice.leaves) {
        const other = firstUnder(holders, row, choice);
        if (nameOf(other) !== nameOf(choice) && !(other.isOriginal && choice.isOriginal)) {
          yield { one: other.number, other: choice.number, subject: catalog.rowNames.get(row) };
          break;
        }
      }
    }
  }
}
