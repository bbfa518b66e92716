// Marks in the browser's storage, under the id of their proposal, so that they outlast a run.
//
// A browser may have one store for all local files, and other data may have a proposal with the same
// id: one that merges the same two genera, say. So an id has a list, and leaves tell whose each is.

import { tree } from "../model.js";
import { proposals } from "../proposals.js";
import { state, update, watch } from "../state.js";
import { recall, store } from "../storage.js";
import { carriedEntry, isSame, restore } from "./marks.js";

const PREFIX = "taxcord-mark-1 "; // later releases must go on reading this
// What is left out of a stored record, since the store holds only a few megabytes.
const BLANK = { decision: "", edit: null, notes: {} };
const USUAL = { ...BLANK, source: "", rivals: [], carried: BLANK, witnesses: [] };

function isFor(proposal, { witnesses }) {
  if (!witnesses) return true; // the id stands for its leaves
  const isWitness = (name) => witnesses.includes(name);
  return proposal.witnesses.some(isWitness) || proposal.leaves.some((leaf) => isWitness(tree.leafNames[leaf]));
}

function recallEntry(proposal) {
  const record = recall(PREFIX + proposal.id)?.find((one) => isFor(proposal, one));
  if (!record) return carriedEntry(proposal);
  const { decision, edit, notes, source, rivals, size, carried } = { ...USUAL, ...record };
  return restore(proposal, { mark: { decision, edit, notes }, source, rivals, size, carried });
}

function storeEntry(proposal) {
  const { id, witnesses, size, carried, entry } = proposal;
  const records = (recall(PREFIX + id) ?? []).filter((one) => !isFor(proposal, one));
  if (!isSame(entry, carriedEntry(proposal))) {
    const record = { ...entry.mark, source: entry.source, rivals: entry.rivals, size, carried, witnesses };
    records.push(Object.fromEntries(Object.entries(record).filter(([key, value]) => !isSame(value, USUAL[key]))));
  }
  return store(PREFIX + id, records.length ? records : null);
}

/** Brings in what is kept, and from then on keeps each change. */
export function keepMarks() {
  let known = proposals.map(recallEntry);
  Object.assign(state, { entries: known, stored: store(PREFIX, "") && store(PREFIX, null) });
  watch(["entries"], () => {
    const failed = proposals.filter((one) => one.entry !== known[one.number] && !storeEntry(one));
    known = state.entries;
    if (failed.length && state.stored) update({ stored: false });
  });

  // From another tab, where one click may have marked hundreds.
  const byKey = new Map(proposals.map((one) => [PREFIX + one.id, one]));
  const changed = new Set();
  const catchUp = () => {
    known = proposals.map((one) => (changed.delete(one) ? recallEntry(one) : one.entry));
    update({ entries: known });
  };
  addEventListener("storage", ({ key }) => {
    if (!byKey.has(key)) return;
    if (!changed.size) setTimeout(catchUp, 50);
    changed.add(byKey.get(key));
  });
}
