// The rows of a table that a person has been through, as review/tables.py finds them.
// A row has its `line`, its `decision` and `notes`, and a text for each of OWN_COLUMNS.

import { errorAt, splitRows } from "./cells.js";

export const DECISIONS = ["accept", "drop", "keep"];
const SYNONYMS = new Map(Object.entries({ yes: "accept", y: "accept", x: "accept", no: "keep", n: "keep" }));
const NAME_COLUMNS = ["taxon", "proposed", "current_lineage", "proposed_lineage", "members"];
const USED_COLUMNS = [...NAME_COLUMNS, "action", "rank", "leaves", "confidence", "whole_taxon", "decision"];
const EVIDENCE_COLUMNS = ["saves", "reason", "neighbor", "branches", "support", "tied", "explanation", "replicates"];
const OWN_COLUMNS = [...USED_COLUMNS, ...EVIDENCE_COLUMNS, "id"];
// The first that fits counts.
const HEADERS = [
  ["revise", ["action", "rank", "taxon", "proposed"]],
  ["relabel", ["leaf", "rank", "proposed"]],
  ["relabel", ["leaf", "proposed_lineage"]],
  ["prune", ["leaf", "rank", "taxon"]],
];
const ID = /^[a-z]+-[0-9a-f]{12}$/;

/** A heading in lower case, with one underscore between its words. */
export const plain = (heading) => (heading.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join("_");

export const isCount = (cell) => /^\d+$/.test(cell);

/** R writes NA in an empty cell, so that is no name unless `naIsName`. */
export function rowsOf(text, naIsName) {
  const { header, lines } = findTable(text);
  const columns = columnsOf(header, lines);
  const rows = lines
    .filter((line) => !line.cells.every((cell, at) => !cell || cell === header.cells[at]))
    .map((line) => rowOf(line, columns, naIsName))
    .filter((row) => (row.line < header.line ? isSortedAboveHeader(row) : saysAnything(row)));
  refuseUnheadedDecisions(rows);
  return joinContinued(rows);
}

/** The notes of several rows as those of one. */
export function joinNotes(pairs) {
  const byHeading = new Map();
  for (const [heading, text] of pairs) byHeading.set(heading, (byHeading.get(heading) ?? new Set()).add(text));
  return Object.fromEntries([...byHeading].map(([heading, texts]) => [heading, [...texts].join("; ")]));
}

/** Lineages hold semicolons and names commas, so the header has the last word on delimiters. */
function findTable(text) {
  for (const delimiter of "\t,;") {
    const lines = splitRows(text, delimiter).filter((line) => line.cells.some(Boolean));
    const header = lines.find(commandOf);
    if (!header) continue;
    const command = commandOf(header);
    if (command !== "revise") {
      throw new Error(`This is a table of taxcord ${command}, not of a report. Give it to taxcord export as it is.`);
    }
    const faulty = lines.find((line) => line.fault);
    if (faulty) throw errorAt(faulty.line, faulty.fault);
    return { header: withRowNumbers(header, lines), lines: lines.filter((line) => line !== header) };
  }
  throw new Error("This is no table of proposals: no line has the headings action, rank, taxon and proposed.");
}

function commandOf({ cells }) {
  const headings = new Set(cells.map(plain));
  return HEADERS.find(([, needed]) => needed.every((heading) => headings.has(heading)))?.[0];
}

/** R gives its row numbers no heading. */
function withRowNumbers(header, lines) {
  const below = lines.slice(lines.indexOf(header) + 1);
  const isNumbered = below.every(({ cells }) => cells.length === header.cells.length + 1 && isCount(cells[0]));
  return isNumbered ? { ...header, cells: ["", ...header.cells] } : header;
}

/** By column: `own` is its name if it is one of taxcord's, and `added` the heading of a person's notes. */
function columnsOf(header, lines) {
  const contents = [];
  for (const { cells } of lines) {
    for (const [at, cell] of cells.entries()) {
      contents[at] ??= [];
      if (cell) contents[at].push(cell);
    }
  }
  const taken = new Set();
  return Array.from({ length: Math.max(contents.length, header.cells.length) }, (_, at) => {
    const heading = header.cells[at] ?? "";
    const name = plain(heading);
    const cells = contents[at] ?? [];
    if (heading && !OWN_COLUMNS.includes(name)) return { added: heading };
    if (taken.has(name) && USED_COLUMNS.includes(name)) throw errorAt(header.line, `two columns are called ${name}`);
    if (heading && !taken.has(name) && (name !== "id" || cells.some((cell) => ID.test(cell)))) {
      taken.add(name);
      return { own: name };
    }
    return cells.every(isCount) ? {} : { added: `column ${at + 1}` };
  });
}

function rowOf({ line, cells }, columns, naIsName) {
  const row = Object.fromEntries(OWN_COLUMNS.map((name) => [name, ""]));
  const notes = [];
  for (const [at, cell] of cells.entries()) {
    const { own, added } = columns[at];
    if (!cell || (cell === "NA" && !(naIsName && NAME_COLUMNS.includes(own)))) continue;
    if (own) row[own] = cell;
    if (added) notes.push([added, cell]);
  }
  const word = row.decision.toLowerCase();
  const decision = DECISIONS.includes(word) ? word : (SYNONYMS.get(word) ?? row.decision);
  return { ...row, line, action: row.action.toLowerCase(), decision, notes, continued: [] };
}

/** Unlike a title. */
function isSortedAboveHeader(row) {
  return DECISIONS.includes(row.decision) || (row.rank && USED_COLUMNS.filter((name) => row[name]).length >= 3);
}

/** Totals below the table do not. */
function saysAnything(row) {
  return row.rank || row.proposed_lineage || row.decision || row.notes.length;
}

/** Decisions typed beside the table, or under another heading, must not pass for notes. */
function refuseUnheadedDecisions(rows) {
  if (rows.some((row) => row.decision)) return;
  const notes = rows.flatMap(({ line, notes }) => notes.map(([heading, text]) => ({ line, heading, text })));
  const prose = new Set(notes.filter(({ text }) => !DECISIONS.includes(text.toLowerCase())).map((one) => one.heading));
  const found = notes.find(({ heading }) => !prose.has(heading) && plain(heading) !== "note");
  if (found) throw errorAt(found.line, "a column holds decisions, but is not headed decision");
}

/** Gives each row those that continue its list of members, wherever they now stand. */
function joinContinued(rows) {
  const subjectOf = (row) => JSON.stringify([row.action, row.rank, row.taxon]);
  const keyOf = (row) => row.id || subjectOf(row) + row.proposed;
  const listsMembers = (row) => row.members && !["relabel", "drop"].includes(row.action);
  const begins = (row) => row.leaves || row.proposed_lineage;
  const heads = new Map();
  for (const row of rows) if (listsMembers(row) && begins(row) && !heads.has(keyOf(row))) heads.set(keyOf(row), row);
  const joined = [];
  for (const row of rows) {
    const above = joined.at(-1); // its `proposed` may have been edited
    const head = heads.get(keyOf(row)) ?? (above && begins(above) && subjectOf(above) === subjectOf(row) && above);
    if (head && listsMembers(row) && !begins(row)) head.continued.push(row);
    else joined.push(row);
  }
  return joined;
}
