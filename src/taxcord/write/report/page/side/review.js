// The buttons that mark a proposal, and the bar that counts the marks and saves them.

import { DECISIONS, decisions } from "../decisions.js";
import { byId, download, html } from "../dom.js";
import { FILE_STEM } from "../model.js";
import { proposals } from "../proposals.js";
import { counted, leavesText, thousands } from "../words.js";

export const DECISION_KEYS = { a: "accept", d: "drop", k: "keep", u: "" };

export const actionBadge = ({ action }) => html("span", { class: `action ${action}` }, action);

/** A click on the pressed button takes the mark off. */
export function decisionButtons(proposal, inFull) {
  const meanings = {
    accept: "Accept the change",
    drop: `Drop ${proposal.record ? "the record" : leavesText(proposal.leaves.length)}`,
    keep: "Keep as it is",
  };
  const buttons = DECISIONS.map((decision) => {
    const click = (event) => {
      event.stopPropagation();
      decisions.set(proposal, decisions.of(proposal) === decision ? "" : decision);
    };
    const attributes = {
      type: "button",
      value: decision,
      title: `${meanings[decision]} (${decision[0].toUpperCase()})`,
      tabindex: inFull ? undefined : -1,
      "aria-pressed": decisions.of(proposal) === decision,
    };
    return html("button", { ...attributes, click }, inFull ? meanings[decision].replace(" the change", "") : decision);
  });
  return html(
    "div",
    { class: "joined decide", role: "group", "aria-label": "Decision", "data-proposal": proposal.number },
    ...buttons,
  );
}

export class ReviewBar {
  /** `actions` has onProposal(proposal). */
  constructor(actions) {
    this.actions = actions;
    decisions.addEventListener("change", () => this.update());
    byId("save-decisions").addEventListener("click", () => {
      download(`${FILE_STEM}-decisions.tsv`, new Blob([decisions.toTable()], { type: "text/tab-separated-values" }));
    });
    this.update();
  }

  update() {
    for (const group of document.querySelectorAll(".decide")) {
      const decision = decisions.of(proposals[group.dataset.proposal]);
      for (const button of group.children) button.setAttribute("aria-pressed", button.value === decision);
    }
    const counts = DECISIONS.map((decision) => [decisions.marked(decision).length, decision]).filter(
      ([count]) => count,
    );
    const total = counts.reduce((sum, [count]) => sum + count, 0);
    const clash = decisions.clash();
    byId("tally").replaceChildren(
      html("b", {}, `${thousands(total)} of ${counted(proposals.length, "proposal")} marked`),
      html("small", {}, counts.map(([count, decision]) => ` · ${thousands(count)}\u00a0${decision}`).join("")),
      decisions.stored ? "" : html("p", {}, "Marks cannot be stored here, so save them before you leave."),
      clash ? this.warning(clash) : "",
    );
  }

  warning({ other, drop }) {
    const link = (one) =>
      html("button", { type: "button", class: "link", click: () => this.actions.onProposal(one) }, one.subject);
    const words = [link(other), ` is marked ${decisions.of(other)}, but is dropped with `, link(drop)];
    return html("p", { role: "alert" }, ...words, ". Change one of the two, or export will refuse the table.");
  }
}
