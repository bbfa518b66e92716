// The proposed changes, from what proposals.py writes, and what they mean at each rank.

import { DATA } from "./data.js";
import { NONE, ranks, TIED_CUT } from "./model.js";
import { counted, leavesText, thousands } from "./words.js";

const ACTION_NOUNS = { split: "split", merge: "merge", move: "move", relabel: "new label", drop: "drop" };

function expandRanges(ranges) {
  const leaves = [];
  for (let at = 0; at < ranges.length; at += 2) {
    for (let leaf = ranges[at]; leaf < ranges[at + 1]; leaf++) leaves.push(leaf);
  }
  return leaves;
}

class Proposal {
  constructor(data, number) {
    Object.assign(this, data, { number, leaves: expandRanges(data.leaves) });
    this.rankName = DATA.review.rankNames[this.depth];
    this.isOfLeaf = this.action === "relabel" || this.action === "drop";
    // `record` names one that curate kept off the tree. It has no leaf, and belongs to every rank.
    this.record = this.size ? undefined : this.members[0];
    this.subject = this.isOfLeaf ? this.members[0] : this.current[this.depth];
    this.proposed =
      this.action === "move" ? this.lineage.slice(0, this.depth).findLast(Boolean) : this.lineage[this.depth];
    const unlabeled = this.action === "drop" ? "left out" : "no label";
    this.outcome = this.isOfLeaf ? (this.lineage.findLast(Boolean) ?? unlabeled) : this.proposed || "no parent";
    // A genus that moves to another family bears on both ranks.
    this.ranks = ranks.filter((rank) => this.record || this.changes(rank) || depthOf(rank) === this.depth);
    if (!this.ranks.length) this.ranks = [ranks.findLast((rank) => depthOf(rank) < this.depth) ?? ranks[0]];
  }

  changes(rank) {
    return this.current[depthOf(rank)] !== this.lineage[depthOf(rank)];
  }

  /** The rank that shows best why it is proposed: the one that cuts most of its leaves. */
  get homeRank() {
    const cut = (rank) => this.leaves.filter((leaf) => rank.status[leaf] >= TIED_CUT || rank.parts[leaf]).length;
    return this.ranks.reduce((best, rank) => (cut(rank) >= cut(best) ? rank : best));
  }

  /** What its leaves would be called at a rank. */
  labelAt(rank) {
    const above = this.lineage.slice(0, depthOf(rank)).findLast(Boolean);
    return this.lineage[depthOf(rank)] || (above ? `unclassified ${above}` : "no label");
  }

  /** The taxon that its leaves have now, or NONE. */
  taxonAt(rank) {
    return rank.colors[this.leaves.find((leaf) => rank.colors[leaf] !== NONE)] ?? NONE;
  }
}

export const depthOf = (rank) => DATA.review.depths[ranks.indexOf(rank)];
export const proposals = (DATA.review?.proposals ?? []).map((data, number) => new Proposal(data, number));

/** Those that bear on a rank: all, by taxon, and by leaf the one that changes its label there. */
export function proposalsAt(rank) {
  if (rank.proposals) return rank.proposals;
  const all = proposals.filter((proposal) => proposal.ranks.includes(rank));
  const [byTaxon, byLeaf] = [new Map(), []];
  for (const proposal of all) {
    const taxon = proposal.taxonAt(rank);
    if (!byTaxon.has(taxon)) byTaxon.set(taxon, []);
    byTaxon.get(taxon).push(proposal);
  }
  // A change to a few leaves overrules one to the taxon around them.
  for (const proposal of all.filter((one) => one.changes(rank)).sort((a, b) => b.leaves.length - a.leaves.length)) {
    for (const leaf of proposal.leaves) byLeaf[leaf] = proposal;
  }
  return (rank.proposals = { all, byTaxon, byLeaf });
}

/** Such as "2 splits, 1 move". */
export function tallyActions(some) {
  const counts = Object.entries(ACTION_NOUNS).map(([action, noun]) => [
    some.filter((one) => one.action === action).length,
    noun,
  ]);
  return counts
    .filter(([count]) => count)
    .map(([count, noun]) => counted(count, noun))
    .join(", ");
}

export const savingText = (amount) => (DATA.review.weighted ? `${thousands(amount)} in weight` : leavesText(amount));
