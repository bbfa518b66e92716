// The proposals that the filter lets through, and the taxa to filter by.

import { DATA } from "../data.js";
import { ranks } from "../model.js";
import { depthOf, proposals } from "../proposals.js";
import { derived, state } from "../state.js";
import { passes } from "./filter.js";

/** The lineages that a proposal touches: the present, the proposed, and those of its leaves. */
function lineagesOf(proposal) {
  const lineages = new Map();
  const lower = proposal.isOfLeaf ? [] : ranks.filter((rank) => depthOf(rank) > proposal.depth);
  for (const leaf of lower.length ? proposal.leaves : []) {
    const key = lower.map((rank) => rank.colors[leaf]).join();
    if (lineages.has(key)) continue;
    lineages.set(key, [...proposal.current]);
    for (const rank of lower) lineages.get(key)[depthOf(rank)] = rank.taxonOf(leaf);
  }
  return [proposal.current, proposal.original.lineage, ...lineages.values()];
}

/** By key: { key, name, rankName, parent, proposals }. */
export const touchedTaxa = derived([], () => {
  const taxa = new Map();
  for (const proposal of proposals) {
    for (const lineage of lineagesOf(proposal)) {
      let parent = "";
      lineage.forEach((name, depth) => {
        if (!name) return;
        const rankName = DATA.review.rankNames[depth];
        const key = `${rankName}\t${name}\t${parent}`;
        if (!taxa.has(key)) taxa.set(key, { key, name, rankName, parent, proposals: new Set() });
        taxa.get(key).proposals.add(proposal);
        parent = name;
      });
    }
  }
  return taxa;
});

/** Those whose marks would stop `export`. */
export const refusedProposals = derived(["forecast"], () => {
  const { contradictions = [], refusals = [] } = state.forecast ?? {};
  const numbers = [...contradictions.flatMap(({ one, other }) => [one, other]), ...refusals.map((one) => one.proposal)];
  return new Set(numbers.map((number) => proposals[number]).filter(Boolean));
});

export function passing(filter) {
  const inTaxon = (filter.taxon && touchedTaxa().get(filter.taxon.key)?.proposals) || new Set();
  const sets = { inTaxon, refused: refusedProposals() };
  return proposals.filter((proposal) => passes(proposal, filter, sets));
}

export const shownProposals = derived(["filter", "entries", "forecast"], () => new Set(passing(state.filter)));

export const isListed = (proposal) => shownProposals().has(proposal) || (state.pinned && proposal === state.proposal);
