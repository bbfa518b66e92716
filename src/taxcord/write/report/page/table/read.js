// A saved table as marks for this report's proposals. It means what it means to `taxcord export`,
// and a row of which the page cannot be sure is listed as unread.

import { Catalog } from "../rules/catalog.js";
import { isOfLeaf } from "../rules/change.js";
import { groupBy } from "../rules/lists.js";
import { readText } from "./cells.js";
import { Edits } from "./edits.js";
import { hasSuffix } from "./names.js";
import { Parts } from "./parts.js";
import { EditRefusal, MAY_MATCH, quoted, Refusal, shortened } from "./refusal.js";
import { DECISIONS, isCount, joinNotes, rowsOf } from "./rows.js";
import { Subjects } from "./subjects.js";

/**
 * `{ rows, marks: [{ number, mark, line }], unread: [{ line, subject, cause }], guessed }`, where `rows` is a count.
 * Each row that holds a decision, an edit or a note is in one of the lists. A file that is no such
 * table is an Error.
 */
export function readTable(bytes, review) {
  const catalog = new Catalog(review);
  const subjects = new Subjects(review, catalog);
  const naIsName = catalog.rowsNamed("NA").length > 0 || catalog.hasAtAnyRank("NA");
  const { text, guessed } = readText(bytes);
  const rows = rowsOf(text, naIsName);
  const edits = new Edits(subjects, new Parts(subjects, rows));
  const marked = [];
  const unread = [];
  for (const row of rows) {
    try {
      const proposal = subjects.proposalOf(row);
      const mark = markOf(row, proposal, edits);
      if (mark.decision || mark.edit || mark.notes.length) marked.push({ number: proposal.number, row, ...mark });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error instanceof EditRefusal || showsWork(row)) unread.push(unreadRow(row, error.message));
    }
  }
  const marks = [];
  for (const [number, found] of groupBy(marked, (one) => one.number)) {
    const mark = agreedMark(found, review.proposals[number]);
    if (mark) marks.push({ number, mark, line: found[0].row.line });
    else for (const { row } of found) unread.push(unreadRow(row, disagreement(row, found)));
  }
  unread.sort((one, other) => one.line - other.line);
  return { rows: rows.filter((row) => row.action && row.rank).length, marks, unread, guessed };
}

/** Its notes are still pairs of heading and text. */
function markOf(row, proposal, edits) {
  const { decision } = row;
  if (!row.rank) throw new Refusal("this line names no proposal");
  if (!proposal) throw new Refusal(`this report has no such proposal; ${MAY_MATCH}`);
  if (decision && !DECISIONS.includes(decision)) {
    throw new Refusal(`the decision ${quoted(decision)} is not accept, drop or keep`);
  }
  const dissenting = row.continued.find((more) => more.decision && more.decision !== decision);
  if (dissenting) throw new Refusal(`line ${dissenting.line} continues it, but has another decision`);
  if (decision === "drop" && !proposal.members.length && isCount(row.leaves) && proposal.size > Number(row.leaves)) {
    throw new Refusal("the taxon has gained leaves since it was dropped, so decide again");
  }
  return { decision, edit: edits.of(row, proposal), notes: [row, ...row.continued].flatMap((one) => one.notes) };
}

/** Without its proposal to compare it with, an edit shows in cells that no longer fit each other. */
function showsWork(row) {
  if ([row, ...row.continued].some((one) => one.decision || one.notes.length)) return true;
  const others = [row.proposed_lineage, row.action !== "relabel" && row.explanation];
  const isRenamed = row.action === "split" && !hasSuffix(row, row.proposed);
  return isRenamed || others.some((text) => text && !text.includes(row.proposed));
}

/** One mark for all the rows about a proposal, or undefined if they differ. */
function agreedMark(found, proposal) {
  const meaning = ({ decision }) => (proposal.action === "drop" && decision === "drop" ? "accept" : decision);
  const decided = found.filter(({ decision }) => decision);
  const sent = found.filter(({ decision, edit }) => edit || decision === "accept");
  if (new Set(decided.map(meaning)).size > 1) return undefined;
  if (new Set(sent.map(({ edit }) => JSON.stringify(edit))).size > 1) return undefined;
  const notes = joinNotes(found.flatMap((one) => one.notes));
  return { decision: decided[0]?.decision ?? "", edit: sent[0]?.edit ?? null, notes };
}

function disagreement(row, found) {
  const other = found.find((one) => one.row !== row).row;
  return `line ${other.line} is about the same proposal, and the rows about it do not agree`;
}

function unreadRow(row, cause) {
  const subject = `${row.action} ${isOfLeaf(row) ? row.members : row.taxon}`.trim() || (row.notes[0]?.[1] ?? "");
  return { line: row.line, subject: shortened(subject), cause };
}
