import assert from "node:assert/strict";
import { test } from "node:test";
import { findMatches, Source } from "../../../src/taxcord/write/report/page/search/matching.js";
import { confidenceText } from "../../../src/taxcord/write/report/page/words.js";

test("confidence is shown as the highest figure at which --accept takes it", () => {
  for (let count = 0; count <= 10_000; count++) {
    const [confidence, hundredths] = [count / 10_000, Math.floor(count / 100)];
    assert.equal(confidenceText(confidence), (hundredths / 100).toFixed(2));
    assert(Number(confidenceText(confidence)) <= confidence);
  }
});

function found(names, query) {
  return findMatches([new Source(names)], query).map(({ at }) => names[at]);
}

test("a name is found as it is written and as the page prints it", () => {
  const names = ["Candidatus Parcubacteria", "Streptococcus  pneumoniae R6", "Ca._Pelagibacter", "E_coli_(K12)"];
  const queries = [
    ["Ca. Parcubacteria", "candi", "Ca. Parc…teria"],
    ["Streptococcus pneumoniae", "Str…pneumon…", " pneumoniae  r6 "],
    ["ca. pelagibacter"],
    ["coli (k", "E. coli"],
  ];
  queries.forEach((own, at) => own.forEach((query) => assert.equal(found(names, query)[0], names[at], query)));
  assert.deepEqual(found(names, "R6 pneumoniae"), []);
  assert.deepEqual(found(names, " _."), []);
});

test("the closest matches come first", () => {
  const names = ["Ca x Zea", "Mica Zea", "Candidatus Zea alba", "Candidatus_Zea"];
  assert.deepEqual(found(names, "Ca. Zea"), names.reverse());
});
