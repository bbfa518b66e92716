import assert from "node:assert/strict";
import test from "node:test";
import { isDominated, runsOf, stripBlocks } from "../../../src/taxcord/write/report/page/tree/runs.js";

/** A letter is a leaf of that taxon, and a dot an unlabeled one. `folded` replaces some rows. */
function rowsOf(letters, folded = {}) {
  return [...letters].map((lead, row) => ({ row, lead, size: 1, leadCount: lead === "." ? 0 : 1, ...folded[row] }));
}

const spans = (rows, reach) => runsOf(rows, isDominated, reach).map(({ taxon, low, high }) => `${taxon}${low}-${high}`);

test("a run passes over a few other rows", () => {
  assert.deepEqual(spans(rowsOf("A.AAAAbAA"), 1), ["A0-8", "b6-6"]);
});

test("a run ends at a gap beyond its reach, however long it is", () => {
  assert.deepEqual(spans(rowsOf("AAAAAA..AAAAAA"), 1), ["A0-5", "A8-13"]);
});

test("a run ends where other rows would outweigh it, by their number or their leaves", () => {
  const large = { size: 100, leadCount: 100 };
  assert.deepEqual(spans(rowsOf("A..A", { 0: large, 3: large }), 9), ["A0-0", "A3-3"]);
  assert.deepEqual(spans(rowsOf("AAA.AAA", { 3: { size: 100 } }), 9), ["A0-2", "A4-6"]);
});

test("a row with few leaves of its taxon is in no run", () => {
  assert.deepEqual(spans(rowsOf("A", { 0: { size: 1449, leadCount: 5 } }), 9), []);
});

test("the strip leaves gaps, and gives shares of folded rows and of rows that are drawn together", () => {
  const blocks = (rows, step) => stripBlocks(rows, step).map((block) => Object.values(block).join(" "));
  assert.deepEqual(blocks(rowsOf("AA.AA", { 4: { size: 4 } }), 1), ["A 1 0 1", "A 1 3 3", "A 0.25 4 4"]);
  assert.deepEqual(blocks(rowsOf("bAA.....A...b"), 4), ["A 0.5 0 3", "A 0.25 8 11", "b 1 12 12"]);
});
