// What the curator has decided, kept in the browser's storage, and the table for `export --changes`.

const DECISIONS = ["accept", "drop", "keep"];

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

  /** One of DECISIONS, or "". */
  of(proposal) {
    return DECISIONS.find((decision) => decision === this.marks[proposal.number]) ?? "";
  }

  set(proposal, decision) {
    this.marks[proposal.number] = decision || undefined;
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

  /** Two marks that `export` would refuse, if there are any: a leaf is dropped, yet its label is settled. */
  clash() {
    const dropping = [];
    for (const proposal of this.marked("drop")) for (const leaf of proposal.dropped) dropping[leaf] = proposal;
    const label = proposals.find(
      (one) => one.action === "relabel" && dropping[one.leaves[0]] && ["accept", "keep"].includes(this.of(one)),
    );
    return label && { label, drop: dropping[label.leaves[0]] };
  }

  /** Every proposal is in it, so that the rest can be decided in a spreadsheet. */
  toTable() {
    return DATA.review.header + proposals.map((one) => one.before + this.of(one) + one.after).join("");
  }
}

const decisions = new Decisions();
