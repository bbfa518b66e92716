// Where decisions come out otherwise than their rows show, or a rule forbids them: review/cautions.py.
// Each finding is `{ proposal, cause }`.

import { isOfLeaf } from "./change.js";
import { groupBy } from "./lists.js";
import { newHomonyms } from "./outcome.js";

const MOST_EXAMPLES = 3;

const leavesInWords = (count) => `${count.toLocaleString("en-US")} ${count === 1 ? "leaf" : "leaves"}`;

function examples(names) {
  const more = names.length - MOST_EXAMPLES;
  return names.slice(0, MOST_EXAMPLES).join(", ") + (more > 0 ? ` and ${more.toLocaleString("en-US")} more` : "");
}

export function* refusalsOf(catalog, outcome) {
  const lastCauses = new Map();
  for (const { change, rows } of catalog.protected.size ? outcome.reached : []) {
    const harmed = rows.filter((row) => catalog.protected.has(row) && (outcome.changed[row] || outcome.dropped[row]));
    for (const row of harmed) lastCauses.set(row, change);
  }
  for (const [proposal, rows] of groupBy(lastCauses.keys(), (row) => lastCauses.get(row).number)) {
    const verb = lastCauses.get(rows[0]).decision === "drop" ? "drop" : "change the lineage of";
    yield { proposal, cause: `This would ${verb} ${leavesInWords(catalog.count(rows))} that --protect names.` };
  }
  if (catalog.onTree.every((isLeaf, row) => !isLeaf || outcome.dropped[row])) {
    yield { proposal: null, cause: "The decisions drop every leaf of the tree." };
  }
}

export function* warningsOf(catalog, choices, outcome) {
  yield* overruled(catalog, choices);
  yield* keptYetChanged(catalog, choices, outcome);
  yield* unnamed(catalog, outcome);
  for (const [proposal, name] of outcome.unclear) {
    yield { proposal, cause: `Several taxa called ${name} fit this lineage, and export takes the first.` };
  }
  const homonyms = newHomonyms(catalog, outcome);
  if (homonyms.length) {
    yield { proposal: null, cause: `The decisions leave one name under several parents: ${examples(homonyms)}.` };
  }
}

function* overruled(catalog, choices) {
  const ofTaxa = choices.filter((choice) => !isOfLeaf(choice));
  const dropped = new Set(ofTaxa.flatMap(({ decision, leaves }) => (decision === "drop" ? leaves : [])));
  for (const { number, decision, leaves } of ofTaxa) {
    const count = decision === "drop" ? 0 : catalog.count(leaves.filter((row) => dropped.has(row)));
    if (count) yield { proposal: number, cause: `Another decision drops ${leavesInWords(count)} of this one.` };
  }
}

function* keptYetChanged(catalog, choices, { changed }) {
  for (const choice of choices.filter((one) => one.decision === "keep" && isOfLeaf(one))) {
    const [row] = choice.leaves;
    if (catalog.onTree[row] && changed[row]) {
      yield { proposal: choice.number, cause: `${choice.members[0]} is kept, but still follows its taxon elsewhere.` };
    }
  }
}

function* unnamed(catalog, outcome) {
  for (const { change, depth, rows } of outcome.unnamed) {
    const leaves = rows.filter((row) => catalog.onTree[row] && !outcome.dropped[row]);
    const names = new Set(leaves.map((row) => catalog.ranks[depth].names[catalog.writtenColors[depth][row]]));
    if (!leaves.length) continue;
    const loss = `${leavesInWords(catalog.count(leaves))} would lose the name ${examples([...names].filter(Boolean))}`;
    yield { proposal: change.number, cause: `${loss.trim()}, since a taxon cannot lie under two parents.` };
  }
}
