// All that a user can change. `actions.js` and `review/actions.js` change it, and the views watch it.

import { DATA } from "./data.js";
import { NONE, ranks } from "./model.js";
import { NO_FILTER } from "./review/filter.js";
import { carriedEntry } from "./review/marks.js";

export const state = {
  rank: ranks[DATA.openingRank],
  view: "overview", // of the tree; or "all", or "focus" on the subject
  lengths: false,

  // One of each stays chosen. `subject` names the one that the card and the tree show, if any.
  leaf: NONE,
  taxon: null, // { rank, taxon }
  proposal: null,
  subject: null,

  tab: "conflicts",
  sorting: {}, // by tab: { key, descending }
  filter: NO_FILTER,
  pinned: false, // the chosen proposal is listed, whatever the filter, until that is changed

  entries: (DATA.review?.proposals ?? []).map(carriedEntry), // by proposal; see review/marks.js
  history: [], // steps to undo: { words, before: [[number, entry]] }
  forecast: null, // what `export` will do; it follows `entries` a moment later
  stored: true, // a notebook's frame has no storage, and a browser may refuse it
};

const watchers = [];

/** `show` gets the changes of each update that has one of the keys, be its value new or not. */
export function watch(keys, show) {
  watchers.push({ keys, show });
}

export function update(changes) {
  Object.assign(state, changes);
  for (const { keys, show } of watchers) {
    if (keys.some((key) => key in changes)) show(changes);
  }
}

/**
 * A function for a value that is worked out again only when one of its inputs has changed. An input
 * is a key of the state, or another such function.
 */
export function derived(inputs, compute) {
  let [seen, value] = [];
  return () => {
    const now = inputs.map((input) => (typeof input === "string" ? state[input] : input()));
    if (!seen || now.some((one, at) => one !== seen[at])) [value, seen] = [compute(), now];
    return value;
  };
}
