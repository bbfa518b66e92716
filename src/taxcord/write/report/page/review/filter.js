// Which proposals are listed.

import { CARRIED, hasNotes } from "./marks.js";

/** `taxon` is { key, name }, and confidence is from `least` to under `below`. */
export const NO_FILTER = { taxon: null, rank: "", action: "", status: "", least: null, below: null };

const decided =
  (word) =>
  ({ mark }) =>
    mark.decision === word;

/** Each has its words in the menu, and a test of an entry. */
export const STATUSES = {
  "": ["Marked or not", () => true],
  unmarked: ["Not yet marked", decided("")],
  marked: ["Marked", ({ mark }) => mark.decision !== ""],
  accept: ["Marked accept", decided("accept")],
  drop: ["Marked drop", decided("drop")],
  keep: ["Marked keep", decided("keep")],
  carried: ["Carried over", ({ source }) => source === CARRIED],
  edited: ["Edited", ({ mark }) => mark.edit !== null],
  noted: ["With a note", ({ mark }) => hasNotes(mark)],
  disputed: ["Disagreements", ({ rivals }) => rivals.length > 0],
  refused: ["Contradictions", (_, isRefused) => isRefused],
};

/** `inTaxon` and `refused` are sets of proposals: those of the filter's taxon, and those that stop `export`. */
export function passes(proposal, filter, { inTaxon, refused }) {
  const { taxon, rank, action, status, least, below } = filter;
  return (
    (!taxon || inTaxon.has(proposal)) &&
    (!rank || proposal.ranks.some((one) => one.name === rank)) &&
    (!action || proposal.action === action) &&
    (least === null || proposal.confidence >= least) &&
    (below === null || proposal.confidence < below) &&
    STATUSES[status][1](proposal.entry, refused.has(proposal))
  );
}
