// What the curator has decided, kept in the browser's storage, and the table for `export --changes`.

import { DATA } from "./data.js";
import { proposals } from "./proposals.js";

export const DECISIONS = ["accept", "drop", "keep"];

class Decisions extends EventTarget {
  constructor() {
    super();
    this.key = `taxcord-decisions-${DATA.fingerprint}`;
    this.marks = {}; // by the number of a proposal
    this.stored = true; // a notebook's frame has no storage, and a browser may refuse it
    this.load();
    addEventListener("storage", () => this.load()); // the same report in another tab
  }

  load() {
    try {
      if (this.stored) this.marks = { ...JSON.parse(localStorage.getItem(this.key)) };
    } catch {
      this.stored = false;
    }
    this.dispatchEvent(new Event("change"));
  }

  /** One of DECISIONS, or "". A mark made here goes before what --decisions carried over. */
  of(proposal) {
    const mark = this.marks[proposal.number] ?? proposal.carried.decision;
    return DECISIONS.includes(mark) ? mark : "";
  }

  set(proposal, decision) {
    this.marks[proposal.number] = decision;
    try {
      localStorage.setItem(this.key, JSON.stringify(this.marks));
    } catch {
      this.stored = false;
    }
    this.dispatchEvent(new Event("change"));
  }

  marked(decision) {
    return proposals.filter((proposal) => this.of(proposal) === decision);
  }

  /** Two marks that `export` would refuse, if there are any: a drop of all the leaves of another row. */
  clash() {
    const settled = [...this.marked("accept"), ...this.marked("keep")];
    // To drop one leaf leaves the question of its taxon open.
    for (const drop of this.marked("drop").filter((one) => !one.isOfLeaf)) {
      const dropped = new Set(drop.leaves);
      const other = settled.find((one) => !one.record && one.leaves.every((leaf) => dropped.has(leaf)));
      if (other) return { other, drop };
    }
  }

  /** Every proposal is in it, so that the rest can be decided in a spreadsheet. */
  toTable() {
    return DATA.review.header + proposals.map((one) => one.before + this.of(one) + one.after).join("");
  }
}

export const decisions = new Decisions();
