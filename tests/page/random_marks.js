// A review at random, with edits made as the page makes them, for test_rules_against_export.py.

import { Rules } from "../../src/taxcord/write/report/page/rules/rules.js";

const ODD_NAMES = ["Mine", "Mine alba", "Yours_A", "=1+1", "'-x", '"a" b', "__proto__", "007", " É 𝒳 ", "$& (.*x"];
const BAD_NAMES = ["", "a;b", "g__x", "a\tb", "a\nb", "NA", "*", "x\u0085", "\ud800x"];
const NOTES = ["why", "=SUM(A1)", "'=x", 'said "no"', '"', "two\nlines", "a\tb\nc", "a, b; c", "keep", "𝒳 é", "-"];
const HEADINGS = ["note", "note", "2024", "__proto__", "=who"];

function chanceOf(seed) {
  let state = seed;
  const random = () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    return (Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 0) / 2 ** 32;
  };
  return { random, pick: (items) => items[Math.floor(random() * items.length)] };
}

function editInPage(rules, marks, change, other, { random, pick }) {
  const { number } = change;
  if (random() < 0.5) {
    // Most places have nothing to do with any other proposal.
    const all = rules.destinations(number, marks);
    const near = all.filter(({ name, depth }) => [other.current[depth], other.lineage[depth]].includes(name));
    const place = pick(near.length && random() < 0.8 ? near : all);
    return place ? rules.goingTo(number, marks, place) : null;
  }
  const known = pick([change, other]);
  const taken = pick([known.current, known.lineage]).findLast((name) => name && random() < 0.7) ?? "";
  const name = pick([pick(ODD_NAMES), pick([...ODD_NAMES, ...BAD_NAMES]), taken, `${taken}_${pick([..."ABC"])}`]);
  try {
    return rules.named(number, marks, name);
  } catch (error) {
    if (error.name !== "Error") throw error;
    return marks[number].edit;
  }
}

/** A table that is loaded can have any members, and any names in a lineage. */
function editInSpreadsheet({ action, depth, current, lineage, parts, members }, other, { random, pick }) {
  if (action === "drop") return null;
  if (members.length > 1 && random() < 0.5) {
    const kept = members.filter((_, at) => !at || random() < 0.7);
    const isAlike = other.current[depth] === current[depth] || random() < 0.05;
    return { lineage, parts, members: [...new Set([...kept, ...(isAlike ? other.members : [])])] };
  }
  const above = pick([other.current, other.lineage, lineage, []]);
  const below = action === "relabel" ? pick([current, current, lineage]) : lineage;
  const cut = Math.floor(random() * lineage.length);
  const mixed = lineage.map((_, at) => (at < cut ? (above[at] ?? "") : below[at]));
  if (action === "split" && other.action === "split" && random() < 0.3) mixed[depth] = other.lineage.at(-1);
  return { lineage: mixed, parts: parts.filter((part) => mixed[part.depth] === lineage[part.depth]), members };
}

function sendToTaxonOf(rules, marks, { number }, { current }) {
  const place = rules.destinations(number, marks).find(({ lineage }) => lineage.join() === current.join());
  if (place) marks[number] = { ...marks[number], edit: rules.goingTo(number, marks, place) };
}

function randomEdit(rules, marks, chance, usesSpreadsheet) {
  const { random, pick } = chance;
  const changes = rules.changes(marks);
  const change = pick(random() < 0.7 ? changes : changes.filter((one) => one.action === "merge")) ?? pick(changes);
  const alike = changes.filter((one) => one.action === change.action && one.depth === change.depth);
  const other = pick(pick([changes, alike]));
  if (change.action === "merge" && other.action === "merge" && random() < 0.3) {
    sendToTaxonOf(rules, marks, change, other);
    sendToTaxonOf(rules, marks, other, change);
    return;
  }
  const edit =
    usesSpreadsheet && random() < 0.6
      ? editInSpreadsheet(change, other, chance)
      : editInPage(rules, marks, change, other, chance);
  marks[change.number] = { ...marks[change.number], edit };
}

function randomReview(rules, count, chance) {
  const { random, pick } = chance;
  const words = pick([["accept"], ["accept", "accept", "keep", ""], ["accept", "accept", "accept", "keep", "drop"]]);
  const note = () => (random() < 0.2 ? [[pick(HEADINGS), pick(NOTES)]] : []);
  const blank = () => ({ decision: pick(words), edit: null, notes: Object.fromEntries(note()) });
  const marks = Array.from({ length: count }, blank);
  const usesSpreadsheet = random() < 0.4;
  for (let edits = Math.min(count * pick([0, 0.3, 1, 2]), 150); edits > 0; edits--) {
    randomEdit(rules, marks, chance, usesSpreadsheet);
  }
  return { marks: JSON.parse(JSON.stringify(marks)), usesSpreadsheet };
}

/** What the page makes of the marks that were carried over, and then of several random reviews. */
export function reviews(review, count) {
  const rules = new Rules(review);
  const chance = chanceOf(Number.parseInt(review.proposals[0].id.slice(-7), 16));
  const carried = review.proposals.map((one) => one.carried);
  const random = Array.from({ length: count }, () => randomReview(rules, carried.length, chance));
  return [{ marks: carried }, ...random].map(({ marks, usesSpreadsheet }) => ({
    marks,
    usesSpreadsheet,
    changes: rules.changes(marks),
    table: rules.table(marks),
    forecast: rules.forecast(marks),
  }));
}
