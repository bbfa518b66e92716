// What `taxcord export` will do with the saved table: api/export.py.

import { applyChanges } from "./apply.js";
import { refusalsOf, warningsOf } from "./cautions.js";
import { contradictionsOfRows, readChoices } from "./choices.js";
import { groupBy } from "./lists.js";
import { finish, taxonFates } from "./outcome.js";

export function forecastOf(catalog, reading, changes) {
  const { choices, refusals, warnings } = readChoices(catalog, reading, changes);
  const decided = (word) => choices.filter(({ decision }) => decision === word);
  const outcome = finish(catalog, applyChanges(catalog, decided("accept"), decided("drop")));
  const contradictions = [...contradictionsOfRows(catalog, choices), ...outcome.contradictions];
  const byPair = groupBy(contradictions, ({ one, other }) => [one, other].sort().join());
  return {
    ...countRows(catalog, outcome, 1),
    offTree: countRows(catalog, outcome, 0),
    ...taxonFates(catalog, outcome),
    contradictions: [...byPair.values()].map(([first]) => first),
    refusals: [...refusals, ...refusalsOf(catalog, outcome)],
    warnings: [...warnings, ...warningsOf(catalog, choices, outcome)],
  };
}

function countRows(catalog, { changed, dropped }, onTree) {
  const counts = { changed: 0, dropped: 0 };
  catalog.counts.forEach((count, row) => {
    if (catalog.onTree[row] !== onTree) return;
    if (dropped[row]) counts.dropped += count;
    else if (changed[row]) counts.changed += count;
  });
  return counts;
}

/** With no decision in the table, `export` takes notes such as "keep" for decisions in the wrong column. */
export function misplacedDecisions(marks, noteColumns) {
  const holdsDecisions = (cells) => {
    const words = cells.map((cell) => cell.trim().toLowerCase()).filter(Boolean);
    return words.length && words.every((word) => ["accept", "drop", "keep"].includes(word));
  };
  if (marks.some(({ decision }) => decision) || ![...noteColumns.values()].some(holdsDecisions)) return [];
  return [{ proposal: null, cause: "Nothing is decided, but the notes read like decisions." }];
}
