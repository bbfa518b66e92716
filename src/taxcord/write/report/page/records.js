// What `curate` knows of a record, in words. records.py is the other end.

import { DATA } from "./data.js";
import { confidenceText, counted, thousands } from "./words.js";

const MOST_NAMED = 5;
const VERDICTS = {
  copy: "likely a copy under a wrong name",
  original: "the original, which others have under a wrong name",
  inseparable: "the marker cannot separate these species, which is no fault of the record",
  unclear: "unclear whether a name is wrong or the species are alike",
};

const RECORDS = DATA.records;
const names = RECORDS ? [...DATA.leafNames, ...RECORDS.otherNames] : [];
const medianLength = RECORDS && Int32Array.from(RECORDS.lengths).sort()[names.length >> 1];

/** Pairs of a term and its text, for the name of a leaf or of a proposal's member. */
export function recordFacts(name) {
  const record = names.indexOf(name);
  if (record < 0) return [];
  const length = counted(RECORDS.lengths[record], RECORDS.unit);
  const facts = [
    ["Length", `${length} (median ${thousands(medianLength)})`],
    ["Screen", RECORDS.flags[record]?.join("; ")],
    ["Tree", RECORDS.offTree.includes(record) && "not on it"],
    ["Same sequence", twinsText(record)],
    ...sharingFacts(record),
    ["Wrong label?", doubtText(record)],
  ];
  return facts.filter(([, text]) => text);
}

function twinsText(record) {
  const alike = RECORDS.alike.find((group) => group.includes(record));
  if (!alike) return "";
  const others = alike.filter((other) => other !== record).map((other) => names[other]);
  return `${counted(others.length, "other record")}: ${firstFew(others.sort())}`;
}

function sharingFacts(record) {
  const holdsIt = (sharer) => sharer.records.includes(record);
  const sharers = RECORDS.shared.find((group) => group.some(holdsIt));
  if (!sharers) return [];
  const own = sharers.find(holdsIt);
  const others = sharers
    .filter((sharer) => sharer !== own)
    .map(({ species, records, verdict }) => `${species} (${counted(records.length, "record")}, ${verdict})`);
  const total = own.records.length + own.elsewhere;
  return [
    ["Shared with", firstFew(others)],
    ["Verdict", VERDICTS[own.verdict]],
    [
      "Own species",
      `${own.species} has this sequence in ${thousands(own.records.length)} of ${counted(total, "record")}`,
    ],
  ];
}

function doubtText(record) {
  if (!RECORDS.doubts[record]) return "";
  const [confidence, taxon] = RECORDS.doubts[record];
  return `confidence ${confidenceText(confidence)}${taxon && `; ${taxon} would fit`}`;
}

function firstFew(texts) {
  const more = texts.length - MOST_NAMED;
  return texts.slice(0, MOST_NAMED).join(", ") + (more > 0 ? ` and ${thousands(more)} more` : "");
}
