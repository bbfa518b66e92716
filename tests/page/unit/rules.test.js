// What a person meets of the rules. That they are those of `export` is for test_rules_against_export.py.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Rules } from "../../../src/taxcord/write/report/page/rules/rules.js";

const blank = () => ({ decision: "", edit: null, notes: {} });
const GENUS_PART = { depth: 1, split: "genus", origin: ["Poaceae", "Poa"] };
const proposal = (id, action, depth, current, lineage, parts, members) => {
  const cells = [action, "", "", "", id];
  return { id, action, depth, current, lineage, parts, members, cells, sentence: "", size: 1, carried: blank() };
};
const POA_ALBA = ["Poaceae", "Poa", "Poa alba"];
const REVIEW = {
  columns: ["action", "proposed", "proposed_lineage", "decision", "id"],
  catalog: {
    ranks: [
      { names: ["Poaceae", "Rosaceae", "Moraceae"], colors: [0, 0, 1, 1, 2], gaps: [] },
      { names: ["Poa", "Zea", "Rosa", "Morus", "Morus"], colors: [0, 1, 2, 3, 4], gaps: [] },
      { names: ["Poa alba"], colors: [0, -1, -1, -1, -1], gaps: [] },
    ],
    lineages: [0, 0, 0, 1, 1, 2, 3, 4],
    counts: [5, 1, 1, 3, 1, 4, 2, 2],
    offTree: [],
    protected: [],
    namedRows: [1, 2, 4],
    rowNames: ["p1", "p2", "z1"],
  },
  proposals: [
    proposal("genus", "split", 1, ["Poaceae", "Poa"], ["Rosaceae", "Poa_A"], [], ["p1"]),
    proposal("species", "split", 2, POA_ALBA, ["Rosaceae", "Poa_A", "Poa_A alba"], [GENUS_PART], ["p1"]),
    proposal("second", "split", 1, ["Poaceae", "Poa"], ["Poaceae", "Poa_B"], [], ["p2"]),
    proposal("leaf", "relabel", 0, ["Poaceae", "Zea", ""], ["Rosaceae", "Poa_A", ""], [GENUS_PART], ["z1"]),
    proposal("merge", "merge", 1, ["Rosaceae", "Rosa"], ["Poaceae", "Zea"], [], []),
  ],
};
const [GENUS, SPECIES, SECOND, LEAF, MERGE] = REVIEW.proposals.keys();
const rules = new Rules(REVIEW);
const marksWith = (own = {}) => REVIEW.proposals.map((_, number) => ({ ...blank(), ...own[number] }));
const named = (number, name) => rules.named(number, marksWith(), name);
const inBrief = ({ name, parent }) => `${parent} ${name}`.trim();

test("a part's new name reaches the rows that refer to it, and its species", () => {
  const changes = rules.changes(marksWith({ [GENUS]: { edit: named(GENUS, " Avena ") } }));
  assert.deepEqual(changes[SPECIES].lineage, ["Rosaceae", "Avena", "Avena alba"]);
  assert.deepEqual(changes[LEAF].lineage, ["Rosaceae", "Avena", ""]);
});

test("edits from a run with other suffixes still mean the same parts", () => {
  const changes = rules.changes(
    marksWith({
      [SECOND]: { edit: { lineage: ["Moraceae", "Poa_A"], parts: [], members: ["p2"] } },
      [MERGE]: { edit: { lineage: ["Rosaceae", "Poa_Q"], parts: [GENUS_PART], members: [] } },
    }),
  );
  assert.deepEqual(
    changes.map(({ lineage }) => lineage[1]),
    ["Poa_B", "Poa_B", "Poa_A", "Poa_B", "Poa_B"],
  );
});

test("a merge can go to the other taxa and the parts of its rank, and a split to those above", () => {
  const ofMerge = ["Poaceae Poa", "Poaceae Zea", "Rosaceae Morus", "Moraceae Morus", "Rosaceae Poa_A", "Poaceae Poa_B"];
  assert.deepEqual(rules.destinations(MERGE, marksWith()).map(inBrief), ofMerge);
  assert.deepEqual(rules.destinations(GENUS, marksWith()).map(inBrief), ["Poaceae", "Rosaceae", "Moraceae"]);
});

test("the way back to the proposal is no edit, also where its part has a new name", () => {
  const marks = marksWith({ [GENUS]: { edit: named(GENUS, "Avena") }, [LEAF]: { edit: named(LEAF, "Rosa") } });
  const part = rules.destinations(LEAF, marks).find(({ name }) => name === "Avena");
  assert.equal(rules.goingTo(LEAF, marks, part), null);
  assert.equal(rules.named(GENUS, marks, "Poa_A"), null);
});

test("a typed name is a new taxon beside the present one, or the one that has it", () => {
  assert.deepEqual(named(MERGE, "Avena").lineage, ["Poaceae", "Avena"]);
  assert.deepEqual(named(MERGE, "Poa_A").parts, [GENUS_PART]);
  assert.deepEqual(named(LEAF, "Morus").lineage, ["Rosaceae", "Morus", ""]);
  assert.deepEqual(named(LEAF, "Moraceae").lineage, ["Moraceae", "", ""]);
});

test("a name that export would read otherwise is refused, with the cause", () => {
  const refused = [
    [MERGE, " ", /letter/],
    [MERGE, "a;b", /semicolon/],
    [MERGE, "a\tb", /control/],
    [MERGE, "g__Avena", /prefix/],
    [MERGE, "NA", /empty cell/],
    [MERGE, "Morus", /Several taxa/],
    [MERGE, "Rosa", /already/],
    [GENUS, "Poa_B", /Another part/],
    [GENUS, "Poa", /keeps the name/],
    [GENUS, "Zea", /elsewhere/],
    [LEAF, "Poa_C", /name of a part/],
  ];
  for (const [number, name, cause] of refused) assert.throws(() => named(number, name), cause);
});

test("notes come last and stay text", () => {
  const notes = JSON.parse('{"note": "=1\\t\\"2\\"\\u0000", "__proto__": "x", "empty": ""}');
  const [header, first] = rules.table(marksWith({ [GENUS]: { decision: "keep", notes } })).split("\n");
  assert.equal(header, "action\tproposed\tproposed_lineage\tdecision\tid\tnote\t__proto__");
  assert.equal(first, `split\tPoa_A\tRosaceae;Poa_A\tkeep\tgenus\t"'=1 ""2""\\x00"\tx`);
});

test("the forecast owns up to a member that the page does not know", () => {
  const edit = { lineage: ["Rosaceae", "Poa_A"], parts: [], members: ["p1", "added"] };
  const { warnings } = rules.forecast(marksWith({ [GENUS]: { decision: "accept", edit } }));
  assert.match(warnings[0].cause, /added/);
});

test("a review that drops every leaf is refused", () => {
  const everything = { ...REVIEW.catalog, offTree: [0, 3, 5, 6, 7] };
  const marks = marksWith(Object.fromEntries([GENUS, SECOND, LEAF].map((number) => [number, { decision: "drop" }])));
  const { dropped, refusals } = new Rules({ ...REVIEW, catalog: everything }).forecast(marks);
  assert.equal(dropped, 3);
  assert.match(refusals[0].cause, /every leaf/);
});

test("notes that read like decisions stop export only while nothing is decided", () => {
  const noted = { [GENUS]: { notes: { note: "Keep" } } };
  assert.equal(rules.forecast(marksWith(noted)).refusals.length, 1);
  assert.equal(rules.forecast(marksWith({ ...noted, [LEAF]: { decision: "keep" } })).refusals.length, 0);
});
