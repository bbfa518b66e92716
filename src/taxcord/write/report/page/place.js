// Where the user was, for a reload or another day. It is kept by name, so it fits a new run too.

import { DATA } from "./data.js";
import { NONE, ranks, tree } from "./model.js";
import { proposals } from "./proposals.js";
import { NO_FILTER } from "./review/filter.js";
import { state, watch } from "./state.js";
import { recall, store } from "./storage.js";
import { parentName } from "./taxa.js";

const KEY = `taxcord-place ${location.pathname} ${DATA.name}`;
const PLAIN = ["view", "lengths", "subject", "tab", "sorting", "filter", "pinned"];

const rankNamed = (name) => ranks.find((rank) => rank.name === name);

export function keepPlace() {
  watch([...PLAIN, "rank", "leaf", "taxon", "proposal"], () => {
    const { rank, taxon } = state.taxon ?? {};
    store(KEY, {
      ...Object.fromEntries(PLAIN.map((key) => [key, state[key]])),
      rank: state.rank.name,
      leaf: tree.leafNames[state.leaf],
      taxon: rank && [rank.name, rank.taxonNames[taxon], parentName(rank, taxon)],
      proposal: state.proposal?.id,
    });
  });
}

/** As much of the kept place as this report has, or null. */
export function recallPlace() {
  const kept = recall(KEY);
  if (!kept || !rankNamed(kept.rank)) return null;
  const place = {
    ...kept,
    rank: rankNamed(kept.rank),
    leaf: kept.leaf === undefined ? NONE : tree.leafNames.indexOf(kept.leaf),
    taxon: kept.taxon ? findTaxon(...kept.taxon) : null,
    proposal: proposals.find((one) => one.id === kept.proposal) ?? null,
    filter: { ...NO_FILTER, ...kept.filter },
    lengths: kept.lengths && DATA.step !== null,
  };
  if ([null, NONE].includes(place[place.subject])) place.subject = null;
  if (!place.subject && place.view === "focus") place.view = "overview";
  if (!rankNamed(place.filter.rank)) place.filter.rank = "";
  if (place.tab === "proposals" && !DATA.review) place.tab = state.tab;
  return place;
}

function findTaxon(rankName, name, parent) {
  const rank = rankNamed(rankName);
  const taxon = rank?.taxonNames.findIndex((own, at) => own === name && parentName(rank, at) === parent);
  return taxon >= 0 ? { rank, taxon } : null;
}
