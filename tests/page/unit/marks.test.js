import assert from "node:assert/strict";
import { test } from "node:test";
import { NO_FILTER, passes } from "../../../src/taxcord/write/report/page/review/filter.js";
import {
  agree,
  CARRIED,
  carriedEntry,
  joinNotes,
  merge,
  restore,
  withNote,
  withVerdict,
} from "../../../src/taxcord/write/report/page/review/marks.js";

const mark = (decision = "", edit = null, notes = {}) => ({ decision, edit, notes });
const entry = (...own) => ({ mark: mark(...own), source: "", rivals: [] });
const change = (family, genus, members = ["a", "b"]) => ({
  lineage: [family, genus],
  parts: [{ depth: 0, split: "split-1" }],
  members,
});
const split = { action: "split", size: 2, original: change("F_A", "G_A"), carried: mark() };
const renamed = change("F_A", "New");

test("marks agree if export would do the same for both", () => {
  const agrees = (one, other, proposal = split) => agree(proposal, one, other);
  assert(agrees(mark("accept", renamed), mark("accept", change("F_B", "New", ["b", "a"]))));
  assert(agrees(mark("accept"), mark("accept", split.original)));
  assert(agrees(mark("keep", renamed), mark("keep")));
  assert(agrees(mark("drop", renamed), mark("drop")));
  assert(agrees(mark("accept"), mark("drop"), { ...split, action: "drop" }));
  assert(!agrees(mark("accept"), mark("drop")));
  assert(!agrees(mark("accept"), mark("accept", renamed)));
  assert(!agrees(mark("accept", renamed), mark("", renamed)));
  assert(!agrees(mark("drop"), mark("drop", change("F_A", "G_A", ["a"]))));
});

test("merging loses no verdict and no note, and doing it twice adds nothing", () => {
  const all = ["", "accept", "drop", "keep"].flatMap((word) => [mark(word), mark(word, renamed)]);
  for (const ours of all) {
    for (const theirs of all) {
      const before = entry(ours.decision, ours.edit, { note: "ours" });
      const once = merge(split, before, { ...theirs, notes: { note: "theirs" } }, "b.tsv").entry;
      const held = [once.mark, ...once.rivals.map((rival) => rival.mark)];
      for (const given of [ours, theirs].filter((one) => one.decision || one.edit)) {
        assert.equal(held.filter((one) => agree(split, one, given)).length, 1);
      }
      assert(!ours.decision || once.mark.decision === ours.decision);
      assert.equal(once.mark.notes.note, "ours | theirs");
      assert.deepEqual(merge(split, once, { ...theirs, notes: { note: "theirs" } }, "b.tsv").entry, once);
    }
  }
});

test("a third person's mark is a further rival, and a verdict settles all", () => {
  const two = merge(split, entry("accept"), mark("keep"), "b.tsv").entry;
  const three = merge(split, two, mark("drop"), "c.tsv").entry;
  assert.deepEqual(
    three.rivals.map(({ source }) => source),
    ["b.tsv", "c.tsv"],
  );
  assert.equal(withNote(three, "hm").rivals.length, 2);
  assert.deepEqual(withVerdict(three, { decision: "keep" }), entry("keep"));
});

test("any heading is only a heading", () => {
  const notes = joinNotes({}, JSON.parse('{"__proto__": "a", "constructor": "b"}'));
  assert.equal(JSON.stringify(notes), '{"__proto__":"a","constructor":"b"}');
});

test("what the browser kept counts, unless --decisions has since brought something else", () => {
  const kept = (word, carried = mark()) => ({ ...entry(word), size: 2, carried });
  const carrying = { ...split, carried: mark("accept") };
  assert.deepEqual(restore(split, kept("keep")), entry("keep"));
  assert.deepEqual(restore(split, kept("keep", mark("accept"))), entry("keep"));
  assert.deepEqual(restore(carrying, kept("", mark("accept"))), entry(""));
  assert.deepEqual(restore(carrying, kept("accept")), carriedEntry(carrying));
  const { source, mark: counts, rivals } = restore(carrying, kept("keep"));
  assert.deepEqual([source, counts.decision, rivals[0].mark.decision], [CARRIED, "accept", "keep"]);
});

test("a drop does not pass to leaves that have come since", () => {
  const kept = (word) => ({ ...entry(word, null, { note: "why" }), size: 1, carried: mark() });
  const { mark: counts, rivals } = restore(split, kept("drop"));
  assert.deepEqual([counts, rivals[0].mark.decision], [mark("", null, { note: "why" }), "drop"]);
  assert.equal(restore(split, kept("accept")).mark.decision, "accept");
});

test("the filter takes confidence from its lower bound to under its upper one", () => {
  const shown = (filter) =>
    [0, 0.8969, 0.9, 1].filter((confidence) =>
      passes({ confidence, entry: entry() }, { ...NO_FILTER, ...filter }, { refused: new Set() }),
    );
  assert.deepEqual(shown({ least: 0.9 }), [0.9, 1]);
  assert.deepEqual(shown({ below: 0.9 }), [0, 0.8969]);
  assert.deepEqual(shown({ below: 0 }), []);
});
