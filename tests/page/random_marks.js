// A review at random, with edits made as the page makes them, for test_rules_against_export.py.

import { Rules } from "../../src/taxcord/write/report/page/rules/rules.js";

const NAMES = [
  ...["Mine", "Mine alba", "Yours_A", "=1+1", "'-x", "+", "@home", 'a "b"', '"q"', "__proto__", "<b>x</b>", "#x"],
  ...[
    "",
    " ",
    "a;b",
    "g__x",
    "a\tb",
    "a\nb",
    "NA",
    "*",
    "007",
    " É 𝒳 ",
    "$& (.*",
    "accept",
    "rank",
    "x\u0085",
    "\ud800x",
  ],
];
const NOTES = ["why", "=SUM(A1)", "'=x", 'said "no"', '"', "two\nlines", "a\tb", "a, b; c", "keep", "𝒳 é", "-"];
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

function randomEdit(rules, number, marks, { random, pick }, editsMembers) {
  const changes = rules.changes(marks);
  const change = changes[number];
  const other = pick(changes);
  const kind = random();
  if (kind < 0.5) {
    // Most places have nothing to do with any other proposal.
    const all = rules.destinations(number, marks);
    const near = all.filter(({ name, depth }) => [other.current[depth], other.lineage[depth]].includes(name));
    const place = pick(near.length && random() < 0.8 ? near : all);
    return place ? rules.goingTo(number, marks, place) : null;
  }
  if (kind < 0.7 && editsMembers && change.members.length > 1) {
    const kept = change.members.filter((_, at) => !at || random() < 0.7);
    const isAlike = other.current[change.depth] === change.current[change.depth] || random() < 0.05;
    const members = [...new Set([...kept, ...(isAlike ? other.members : [])])];
    return { lineage: change.lineage, parts: change.parts, members };
  }
  const known = pick([change, other]);
  const taken = pick([known.current, known.lineage]).findLast((name) => name && random() < 0.7) ?? "";
  const name = pick([pick(NAMES), pick(NAMES), taken, `${taken}_${pick([..."ABC"])}`]);
  try {
    return rules.named(number, marks, name);
  } catch (error) {
    if (error.name !== "Error") throw error;
    return marks[number].edit;
  }
}

function randomMarks(rules, count, chance) {
  const { random, pick } = chance;
  const words = pick([["accept"], ["accept", "accept", "keep", ""], ["accept", "accept", "accept", "keep", "drop"]]);
  const note = () => (random() < 0.2 ? [[pick(HEADINGS), pick(NOTES)]] : []);
  const blank = () => ({ decision: pick(words), edit: null, notes: Object.fromEntries(note()) });
  const marks = Array.from({ length: count }, blank);
  const editsMembers = random() < 0.3; // which only a spreadsheet can
  for (let edits = Math.min(count * pick([0, 0.3, 1, 2]), 150); edits > 0; edits--) {
    const number = Math.floor(random() * count);
    marks[number] = { ...marks[number], edit: randomEdit(rules, number, marks, chance, editsMembers) };
  }
  return JSON.parse(JSON.stringify(marks));
}

/** What the page makes of the marks that were carried over, and then of several random reviews. */
export function reviews(review, seed, count) {
  const rules = new Rules(review);
  const chance = chanceOf(seed);
  const carried = review.proposals.map((one) => one.carried);
  const random = Array.from({ length: count }, () => randomMarks(rules, carried.length, chance));
  return [carried, ...random].map((marks) => ({
    marks,
    changes: rules.changes(marks),
    table: rules.table(marks),
    forecast: rules.forecast(marks),
  }));
}
