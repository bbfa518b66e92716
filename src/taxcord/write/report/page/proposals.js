// The proposed changes, from what proposals.py writes, and what they mean at each rank.

import { DATA } from "./data.js";
import { NONE, ranks, TIED_CUT } from "./model.js";
import { Rules } from "./rules/rules.js";
import { derived, state } from "./state.js";
import { counted, leavesText, thousands } from "./words.js";

const ACTION_NOUNS = { split: "split", merge: "merge", move: "move", relabel: "new label", drop: "drop" };

export const rules = DATA.review && new Rules(DATA.review);
export const currentMarks = derived(["entries"], () => state.entries.map((entry) => entry.mark));
/** The same for as long as no edit changes, so that a mark or a note costs little. */
export const currentEdits = derived(["entries"], () => JSON.stringify(currentMarks().map((mark) => mark.edit)));
const currentChanges = derived([currentEdits], () => rules.changes(currentMarks()));

export const depthOf = (rank) => DATA.review.depths[ranks.indexOf(rank)];

function expandRanges(ranges) {
  const leaves = [];
  for (let at = 0; at < ranges.length; at += 2) {
    for (let leaf = ranges[at]; leaf < ranges[at + 1]; leaf++) leaves.push(leaf);
  }
  return leaves;
}

class Proposal {
  constructor({ lineage, parts, members, leaves, ...facts }, number) {
    Object.assign(this, facts, { number, original: { lineage, parts, members } });
    this.leaves = expandRanges(leaves); // those that are drawn; `size` counts all
    this.rankName = DATA.review.rankNames[this.depth];
    this.isOfLeaf = this.action === "relabel" || this.action === "drop";
    this.isOffTree = this.size === 0; // a record that the screen of `curate` flagged
    this.subject = this.isOfLeaf ? members[0] : this.current[this.depth];
    this.loneMember = !this.isOfLeaf && members.length === 1 ? members[0] : "";
  }

  get entry() {
    return state.entries[this.number];
  }

  /** The proposed one, with the edits to this proposal and to the parts that it refers to. */
  get lineage() {
    return currentChanges()[this.number].lineage;
  }

  get outcome() {
    return this.outcomeOf(this.lineage);
  }

  outcomeOf(lineage) {
    if (this.action === "drop") return "left out";
    if (this.action === "move") return lineage.slice(0, this.depth).findLast(Boolean) ?? "no parent";
    return lineage.findLast(Boolean) ?? "no label";
  }

  changes(rank) {
    return this.current[depthOf(rank)] !== this.lineage[depthOf(rank)];
  }

  /** Those that it bears on. A genus that moves to another family bears on both. */
  get ranks() {
    const own = ranks.filter((rank) => this.isOffTree || this.changes(rank) || depthOf(rank) === this.depth);
    return own.length ? own : [ranks.findLast((rank) => depthOf(rank) < this.depth) ?? ranks[0]];
  }

  /**
   * The rank that shows best why it is proposed: one at which its leaves get another label, and
   * most of them are cut. Of equals, one at which they get a name, the present one, or the lowest.
   */
  bestRank(present) {
    const merits = (rank) => [
      this.changes(rank),
      this.leaves.filter((leaf) => rank.status[leaf] >= TIED_CUT || rank.parts[leaf]).length,
      Boolean(this.lineage[depthOf(rank)]),
      this.isOfLeaf && rank === present,
      depthOf(rank),
    ];
    const lead = (a, b) => a.map((merit, at) => merit - b[at]).find(Boolean);
    if (!this.leaves.length) return present;
    return this.ranks.reduce((best, rank) => (lead(merits(rank), merits(best)) > 0 ? rank : best));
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

export const proposals = (DATA.review?.proposals ?? []).map((data, number) => new Proposal(data, number));

const byRank = derived([currentEdits], () => new Map());

/** Those that bear on a rank: all, by taxon, and by leaf the one that changes its label there. */
export function proposalsAt(rank) {
  if (byRank().has(rank)) return byRank().get(rank);
  const all = proposals.filter((proposal) => proposal.ranks.includes(rank));
  const [byTaxon, byLeaf] = [new Map(), []];
  for (const proposal of all) {
    const taxon = proposal.taxonAt(rank);
    if (!byTaxon.has(taxon)) byTaxon.set(taxon, []);
    byTaxon.get(taxon).push(proposal);
  }
  // A change to a few leaves overrules one to the taxon around them.
  for (const proposal of all.filter((one) => one.changes(rank)).sort((a, b) => b.size - a.size)) {
    for (const leaf of proposal.leaves) byLeaf[leaf] = proposal;
  }
  return byRank().set(rank, { all, byTaxon, byLeaf }).get(rank);
}

/** Such as "2 splits, 1 move". */
export function tallyActions(some) {
  return Object.entries(ACTION_NOUNS)
    .map(([action, noun]) => [some.filter((one) => one.action === action).length, noun])
    .filter(([count]) => count)
    .map(([count, noun]) => counted(count, noun))
    .join(", ");
}

export const savingText = (amount) => (DATA.review.weighted ? `${thousands(amount)} in weight` : leavesText(amount));
