// Choosing what to look at. No action here drops a choice that it was not asked to.

import { NONE } from "./model.js";
import { state, update } from "./state.js";

/** "All leaves" lasts until it is switched off. */
const onSubject = () => ({ view: state.view === "all" ? "all" : "focus" });

export function chooseLeaf(leaf) {
  const tab = state.rank.conflicts.has(leaf) ? "conflicts" : state.tab;
  update({ leaf, subject: "leaf", tab, ...onSubject() });
}

/** By a click in the tree, which stays as it is. So does a review in progress. */
export function pickLeaf(leaf) {
  const follows = state.tab !== "proposals" && state.rank.conflicts.has(leaf);
  update({ leaf, subject: "leaf", tab: follows ? "conflicts" : state.tab });
}

export function chooseTaxon(rank, taxon) {
  update({ rank, taxon: { rank, taxon }, subject: "taxon", tab: "taxa", ...onSubject() });
}

export function chooseProposal(proposal) {
  const rank = proposal.bestRank(state.rank);
  update({ rank, proposal, pinned: true, subject: "proposal", tab: "proposals", ...onSubject() });
}

export function chooseRank(rank) {
  update({ rank, ...(state.subject ? onSubject() : { view: state.view }) });
}

/** A list comes back with its chosen row in the card and the tree. */
export function chooseTab(tab) {
  const { leaf, taxon, proposal, rank } = state;
  const subject = {
    taxa: taxon?.rank === rank && "taxon",
    conflicts: leaf !== NONE && "leaf",
    proposals: proposal && "proposal",
  }[tab];
  update(subject && subject !== state.subject ? { tab, subject, ...onSubject() } : { tab });
}

export function showView(view) {
  update({ view });
}

export function dropSubject() {
  const { subject, view } = state;
  update({ [subject]: subject === "leaf" ? NONE : null, subject: null, view: view === "all" ? view : "overview" });
}

export function sortList(tab, key, descending) {
  update({ sorting: { ...state.sorting, [tab]: { key, descending } } });
}

export function filterProposals(changes) {
  update({ filter: { ...state.filter, ...changes }, pinned: false, tab: "proposals" });
}
