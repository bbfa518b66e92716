// The search box, for the taxa of all ranks, the leaves and the proposals.

import { chooseLeaf, chooseProposal, chooseTaxon } from "../actions.js";
import { byId } from "../dom.js";
import { ranks, tree } from "../model.js";
import { currentEdits, proposals } from "../proposals.js";
import { focusList } from "../side/lists.js";
import { derived } from "../state.js";
import { distinction } from "../taxa.js";
import { Combobox } from "./combobox.js";
import { Source } from "./matching.js";

/** The focus goes along to the list, where the keys work. */
function match(remark, choose) {
  const pick = () => {
    choose();
    focusList();
  };
  return { remark, pick };
}

const ofTaxa = (rank) =>
  new Source(rank.taxonNames, (taxon) =>
    match(`${rank.name} ${distinction(rank, taxon)}`.trim(), () => chooseTaxon(rank, taxon)),
  );

const fixedSources = [
  ...ranks.map(ofTaxa),
  new Source(tree.leafNames, (leaf) => match("leaf", () => chooseLeaf(leaf))),
];

const sources = derived([currentEdits], () => [
  ...fixedSources,
  new Source(
    proposals.map((one) => `${one.subject} → ${one.outcome}`),
    (at) => match(`proposal: ${proposals[at].action}`, () => chooseProposal(proposals[at])),
  ),
]);

export function setUpSearch() {
  new Combobox(byId("search"), sources, "No leaf or taxon has that in its name");
}
