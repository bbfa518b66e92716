// How a proposal and its mark look, in the list, the card and the bar.

import { chooseProposal } from "../actions.js";
import { button, html } from "../dom.js";
import { currentMarks, rules } from "../proposals.js";
import { leavesText } from "../words.js";
import { decide } from "./actions.js";
import { refusedProposals } from "./listing.js";
import { CARRIED, DECISIONS, hasNotes } from "./marks.js";

export const actionBadge = ({ action }) => html("span", { class: `action ${action}` }, action);

export function proposalLink(proposal) {
  const attributes = { class: "link", click: () => chooseProposal(proposal) };
  return button(attributes, actionBadge(proposal), `${proposal.subject} → ${proposal.outcome}`);
}

/** A click also chooses the proposal, and one on the pressed button takes the mark off. */
export function decisionButtons(proposal, attributes = {}) {
  const meanings = {
    accept: "Make the change (A)",
    drop: `Drop ${proposal.isOffTree ? "the record" : leavesText(proposal.size)} (D)`,
    keep: "Refuse the change (K)",
  };
  const buttons = DECISIONS.map((decision) => {
    const isPressed = proposal.entry.mark.decision === decision;
    const click = (event) => {
      event.stopPropagation();
      chooseProposal(proposal);
      decide([proposal], isPressed ? "" : decision);
    };
    const own = { value: decision, title: meanings[decision], "aria-pressed": isPressed, click };
    return button({ ...own, ...attributes }, decision);
  });
  return html("div", { class: "joined decide", role: "group", "aria-label": "Decision" }, ...buttons);
}

/** The lineage that the proposal would have with an edit, or with none. */
export function lineageWith(proposal, edit) {
  return rules.changes(marksWith(proposal, edit))[proposal.number].lineage;
}

export function marksWith({ number }, edit) {
  return currentMarks().map((mark, at) => (at === number ? { ...mark, edit } : mark));
}

/** Such as "accept as Bacillus_B". */
export function verdictText(proposal, { decision, edit }) {
  if (!edit || decision === "keep") return decision || "no mark";
  const { length } = edit.members;
  const members = length === proposal.original.members.length ? "" : ` for ${leavesText(length)}`;
  const lineage = lineageWith(proposal, edit).filter(Boolean).slice(-2).join(" › ");
  return decision === "drop" ? `drop${members}` : `${decision || "edit"} as ${lineage || "no label"}${members}`;
}

/** The words that a row shows besides its decision, each with its class. */
export function tagsOf(proposal) {
  const { mark, source, rivals } = proposal.entry;
  return [
    refusedProposals().has(proposal) && ["contradiction", "refused"],
    ...rivals.map(({ mark }) => [
      `other: ${[mark.decision, mark.edit && "edited"].filter(Boolean).join(", ")}`,
      "disputed",
    ]),
    source && [source === CARRIED ? "carried" : "loaded", ""],
    mark.edit && ["edited", ""],
    hasNotes(mark) && ["note", ""],
  ].filter(Boolean);
}
