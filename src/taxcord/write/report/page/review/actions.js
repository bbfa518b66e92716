// Changing marks. Each action is one step that can be undone.

import { chooseProposal } from "../actions.js";
import { proposals } from "../proposals.js";
import { state, update } from "../state.js";
import { counted } from "../words.js";
import { isSame, merge, withNote, withVerdict } from "./marks.js";

/** `changes` is a list of [proposal, entry]. One that `continues` the last step is undone with it. */
function step(words, changes, continues = false) {
  const real = changes.filter(([proposal, entry]) => !isSame(proposal.entry, entry));
  if (!real.length) return;
  const entries = [...state.entries];
  for (const [{ number }, entry] of real) entries[number] = entry;
  const before = real.map(([{ number, entry }]) => [number, entry]);
  update({ entries, history: continues ? state.history : [...state.history, { words, before }] });
}

const named = (some) => (some.length === 1 ? `${some[0].action} ${some[0].subject}` : counted(some.length, "proposal"));

export function decide(some, decision) {
  const replaced = some.filter(({ entry }) => ![decision, ""].includes(entry.mark.decision)).length;
  const caution = replaced && some.length > 1 ? `, of which ${replaced} had another mark` : "";
  step(
    `${decision ? `Marked ${decision}` : "Unmarked"}: ${named(some)}${caution}`,
    some.map((one) => [one, withVerdict(one.entry, { decision })]),
  );
}

export function acceptAs(proposal, edit) {
  step(`Edited: ${named([proposal])}`, [[proposal, withVerdict(proposal.entry, { decision: "accept", edit })]]);
}

export function writeNote(proposal, text) {
  const [words, last] = [`Note: ${named([proposal])}`, state.history.at(-1)];
  const continues = last?.words === words && last.before[0][0] === proposal.number;
  step(words, [[proposal, withNote(proposal.entry, text)]], continues);
}

/** Ends disagreements. `winnerOf(entry)` is that entry, or one of its rivals. */
export function settle(some, winnerOf) {
  const settled = (entry) => withVerdict(entry, winnerOf(entry).mark, winnerOf(entry).source);
  step(
    `Settled: ${named(some)}`,
    some.map((one) => [one, settled(one.entry)]),
  );
}

/** Returns how many of the marks had each result of `merge`. */
export function mergeMarks(marks, file) {
  const counts = { taken: 0, same: 0, disputed: 0, noted: 0 };
  const changes = marks.map(({ number, mark }) => {
    const { entry, result } = merge(proposals[number], state.entries[number], mark, file);
    counts[result]++;
    return [proposals[number], entry];
  });
  step(`Loaded ${file}`, changes);
  return counts;
}

export function undo() {
  if (!state.history.length) return;
  const [{ before }, entries] = [state.history.at(-1), [...state.entries]];
  for (const [number, entry] of before) entries[number] = entry;
  update({ entries, history: state.history.slice(0, -1) });
  if (before.length === 1) chooseProposal(proposals[before[0][0]]);
}
