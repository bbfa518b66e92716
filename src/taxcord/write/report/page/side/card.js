// The card above the lists: the rank, or the chosen leaf, taxon or proposal, in words.

import { chooseTaxon, dropSubject } from "../actions.js";
import { DATA } from "../data.js";
import { button, byId, html, joined, patch } from "../dom.js";
import { CUT, FORCED, KEPT, NONE, protectedLeaves, ranks, TIED_CUT, TIED_KEPT, tree } from "../model.js";
import { proposals, proposalsAt, tallyActions } from "../proposals.js";
import { recordFacts } from "../records.js";
import { proposalLink } from "../review/pieces.js";
import { state, watch } from "../state.js";
import { distinction, firstLeaf } from "../taxa.js";
import { markIcon, swatch } from "../tree/marks.js";
import { counted, leavesText, percent, thousands } from "../words.js";
import { proposalCard } from "./proposal_card.js";

const MOST_TAXA = 3;
const MOST_PROPOSALS = 40;
const STATUS_SENTENCES = {
  [KEPT]: "Kept at this rank.",
  [TIED_KEPT]: "Tied. It is kept here, but another cut of the same size takes it.",
  [TIED_CUT]: "Tied. It is cut here, but another cut of the same size keeps it.",
  [CUT]: "Cut. Whether another cut as small would keep it is not known.",
  [FORCED]: "Forced. Every smallest cut takes this leaf.",
};

export function setUpCard() {
  watch(["rank", "subject", "entries", "forecast"], (changes) => {
    const { rank, subject, leaf, taxon, proposal } = state;
    const cards = {
      leaf: () => leafCard(rank, leaf),
      taxon: () => taxonCard(taxon.rank, taxon.taxon),
      proposal: () => proposalCard(proposal),
    };
    if ("subject" in changes || "rank" in changes) byId("detail").replaceChildren();
    patch(byId("detail"), layOut(subject ? cards[subject]() : rankCard(rank)));
  });
}

/** `facts` is a list of [term, content]; those without content are left out. */
function layOut({ title, notices = [], sentence, facts }) {
  const entries = facts.filter(([, content]) => content?.length);
  const close = { class: "close", title: "Choose nothing", "aria-label": "Choose nothing", click: dropSubject };
  return [
    state.subject && button(close, "×"),
    html("h2", { class: title.at(-1).length > 40 ? "long" : undefined }, ...title),
    html("div", {}, ...notices),
    html("p", {}, sentence),
    html("dl", {}, ...entries.flatMap(([term, content]) => [html("dt", {}, term), html("dd", {}, ...content)])),
  ].filter(Boolean);
}

function rankCard(rank) {
  const most = (counts, words) =>
    [...counts.keys()]
      .filter((taxon) => counts[taxon])
      .sort((a, b) => counts[b] - counts[a])
      .slice(0, rank.cutCount && rank.splitCount ? MOST_TAXA - 1 : MOST_TAXA)
      .map((taxon) => html("div", {}, taxonLink(rank, taxon, true), remark(words(taxon))));
  const cuts = (taxon) => `${thousands(rank.taxonCuts[taxon])} of ${thousands(rank.taxonSizes[taxon])}`;
  return {
    title: [`${rank.cutCount || rank.splitCount ? "Conflicts" : "No conflicts"} at rank ${rank.name}`],
    sentence: rank.description + (rank.splitCount ? "" : " Click a row below to see it in the tree."),
    facts: [
      ["Most splits", most(rank.taxonSplits, (taxon) => counted(rank.taxonSplits[taxon] + 1, "part"))],
      ["Most cuts", most(rank.taxonCuts, cuts)],
      ["Proposed", [tallyActions(proposalsAt(rank).all)].filter(Boolean)],
    ],
  };
}

function leafCard(rank, leaf) {
  const [taxon, status, name] = [rank.colors[leaf], rank.status[leaf], tree.leafNames[leaf]];
  const conflict = rank.conflicts.get(leaf);
  const proposal = proposalsAt(rank).byLeaf[leaf] ?? proposals.find((one) => one.size === 1 && one.leaves[0] === leaf);
  let sentence = taxon === NONE ? "It has no label at this rank, so it is never cut." : STATUS_SENTENCES[status];
  if (rank.parts[leaf]) sentence += ` It is in part ${rank.parts[leaf] + 1} of its taxon.`;
  if (protectedLeaves.has(leaf)) sentence += " It is protected.";
  const noChange = conflict && DATA.review && [html("small", {}, "no change to its label at this rank")];
  return {
    title: [status > KEPT && markIcon(status), name],
    sentence,
    facts: [
      ["Labeled as", taxon !== NONE && [taxonLink(rank, taxon, true), remark(keptText(rank, taxon))]],
      ["Conflicts with", conflict && taxonLinks(rank, conflict.rivals)],
      ["Replicates", conflict?.share !== undefined && [`${percent(conflict.share)} show this conflict`]],
      ["Proposed", proposal ? [savingLink(proposal)] : noChange],
      ...recordFacts(name).map(([term, text]) => [term, [text]]),
      ["Lineage", lineageLinks(leaf, ranks)],
    ],
  };
}

function taxonCard(rank, taxon) {
  const leaf = firstLeaf(rank, taxon);
  const proposed = proposalsAt(rank).byTaxon.get(taxon) ?? [];
  const links = proposed.slice(0, MOST_PROPOSALS).map(savingLink);
  const rest = proposed.length - links.length;
  if (rest) links.push(html("small", {}, `and ${thousands(rest)} more; filter the proposals by this taxon`));
  const standing = {
    monophyletic: "Monophyletic: it is a clade.",
    paraphyletic: "Paraphyletic: its clade holds other taxa too.",
    polyphyletic: `Polyphyletic: it arises in ${thousands(rank.origins[taxon])} places.`,
    alone: "It has only one leaf.",
  }[rank.standings[taxon]];
  const splits = rank.taxonSplits[taxon] ? `, in ${rank.taxonSplits[taxon] + 1} parts` : "";
  const elsewhere = rank === state.rank ? "" : ` That is at rank ${rank.name}; the tree shows ${state.rank.name}.`;
  return {
    title: [swatch(rank, taxon), rank.taxonNames[taxon]],
    sentence: `${standing} ${keptText(rank, taxon)}${splits}.${elsewhere}`,
    facts: [
      ["Lineage", leaf !== NONE && lineageLinks(leaf, ranks.slice(0, ranks.indexOf(rank)))],
      ["Encloses", taxonLinks(rank, rank.enclosed[taxon] ?? [])],
      ["Proposed", links],
    ],
  };
}

const remark = (text) => html("small", {}, ` · ${text}`);
const savingLink = (proposal) => html("div", {}, proposalLink(proposal), remark(`saves ${thousands(proposal.saves)}`));

function keptText(rank, taxon) {
  const size = rank.taxonSizes[taxon];
  return `${thousands(size - rank.taxonCuts[taxon])} of ${leavesText(size)} kept`;
}

/** One that stands alone has its color, and what tells it from a taxon of the same name. */
function taxonLink(rank, taxon, standsAlone) {
  const attributes = { class: "link", title: rank.name, click: () => chooseTaxon(rank, taxon) };
  const aside = standsAlone && distinction(rank, taxon);
  return button(attributes, standsAlone && swatch(rank, taxon), rank.taxonNames[taxon], aside && ` (${aside})`);
}

function taxonLinks(rank, taxa) {
  const links = taxa.map((taxon) => taxonLink(rank, taxon, true));
  return joined(links, ", ");
}

function lineageLinks(leaf, levels) {
  const labeled = levels.filter((rank) => rank.colors[leaf] !== NONE);
  const links = labeled.map((rank) => taxonLink(rank, rank.colors[leaf], false));
  return joined(links, " › ");
}
