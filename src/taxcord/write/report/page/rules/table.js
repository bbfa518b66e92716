// The table that the page saves, as `taxcord revise` writes it.

import { nameOf, spellLineage } from "./change.js";

const MEMBER_SEPARATOR = "; ";
const MOST_BYTES_IN_CELL = 32_767;
const CONTINUED_COLUMNS = ["action", "rank", "taxon", "proposed", "id"];

export function formatTable(review, changes, marks) {
  const carried = new Set(review.proposals.flatMap((one) => Object.keys(one.carried.notes)));
  const columns = review.columns.filter((heading) => !carried.has(heading));
  const notes = noteColumns(review, marks);
  const lines = [[...columns, ...notes.keys()].map(spellCell)];
  for (const change of changes) {
    const proposal = review.proposals[change.number];
    const [members, ...moreMembers] = memberCells(change.members).map(spellCell);
    const cells = {
      ...Object.fromEntries(columns.map((heading, at) => [heading, proposal.cells[at]])),
      proposed: spellCell(nameOf(change)),
      leaves: change.members.length || proposal.size,
      proposed_lineage: spellCell(spellLineage(change.lineage)),
      members,
      decision: change.decision,
    };
    const ownNotes = [...notes.values()].map((column) => spellCell(column[change.number]));
    lines.push([...columns.map((heading) => cells[heading]), ...ownNotes]);
    for (const more of moreMembers) {
      const repeated = columns.map((heading) => (CONTINUED_COLUMNS.includes(heading) ? cells[heading] : ""));
      repeated[columns.indexOf("members")] = more;
      lines.push([...repeated, ...ownNotes.map(() => "")]);
    }
  }
  return lines.map((cells) => `${cells.join("\t")}\n`).join("");
}

/** By heading, the note of each proposal. Columns that were carried over keep their order. */
export function noteColumns(review, marks) {
  const notes = marks.map((mark) => new Map(Object.entries(mark.notes).filter(([, text]) => text)));
  const used = new Set(notes.flatMap((own) => [...own.keys()]));
  const headings = [...review.columns.filter((heading) => used.has(heading)), ...used];
  // With a NUL, a table would pass for a binary file, and with a tab beside a line break, a cell for rows.
  const cell = (own, heading) => (own.get(heading) ?? "").replaceAll("\0", "\\x00").replaceAll("\t", " ");
  return new Map(headings.map((heading) => [heading, notes.map((own) => cell(own, heading))]));
}

/** As write/tsv.py has it: an apostrophe keeps a text from running as a formula. */
export function spellCell(text) {
  const guarded = /^[' ]*[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /["\t\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/** A list of leaves, in as few pieces as a spreadsheet's cells can hold. */
export function memberCells(names) {
  const encoder = new TextEncoder();
  const cells = [[]];
  let size = 0;
  for (const name of names) {
    const needed = encoder.encode(name).length + MEMBER_SEPARATOR.length;
    if (size && size + needed > MOST_BYTES_IN_CELL) {
      cells.push([]);
      size = 0;
    }
    cells.at(-1).push(name);
    size += needed;
  }
  return cells.map((cell) => cell.join(MEMBER_SEPARATOR));
}
