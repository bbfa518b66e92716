// What the three lists hold.
//
// A list has its items(), the chosen() one and how to choose(item), its columns, and the key that it
// is first `sortedBy`. A row is drawn anew when its version(item) changes. A column has a key, a title
// and value(item), by which it sorts. It may have content(item), a hint, and `numeric`.

import { chooseLeaf, chooseProposal, chooseTaxon } from "../actions.js";
import { DATA } from "../data.js";
import { breakable, html } from "../dom.js";
import { ranks, tree } from "../model.js";
import { proposals, proposalsAt, tallyActions } from "../proposals.js";
import { isListed, shownProposals } from "../review/listing.js";
import { actionBadge, decisionButtons, tagsOf } from "../review/pieces.js";
import { state } from "../state.js";
import { distinction } from "../taxa.js";
import { markIcon, swatch } from "../tree/marks.js";
import { confidenceText, counted, percent, thousands } from "../words.js";

const STANDINGS = ["polyphyletic", "paraphyletic", "monophyletic", "alone"];
const hasSplits = ranks.some((rank) => rank.splitCount);
const clipped = (name) => name.replace(/^(.{48}).{2,}$/su, "$1…");
const proposalsFor = (taxon) => proposalsAt(state.rank).byTaxon.get(taxon) ?? [];
const proposalOf = ({ leaf }) => proposalsAt(state.rank).byLeaf[leaf];

const SHARE_COLUMN = DATA.replicated && {
  key: "share",
  title: "Repl.",
  hint: "The share of the replicates that show it, among those that have its leaves",
  numeric: true,
  value: ({ share }) => share,
  content: ({ share }) => [share === undefined ? "" : percent(share)],
};

const TAXON_LIST = {
  title: "Taxa",
  empty: "No leaf has a taxon at this rank.",
  sortedBy: hasSplits ? "parts" : "cut",
  count: () => state.rank.taxonNames.length,
  items() {
    const { standings, taxonSizes } = state.rank;
    const gravity = standings.map((standing) => STANDINGS.indexOf(standing));
    return [...gravity.keys()].sort((a, b) => gravity[a] - gravity[b] || taxonSizes[b] - taxonSizes[a]);
  },
  chosen: () => (state.taxon?.rank === state.rank ? state.taxon.taxon : undefined),
  choose: (taxon) => chooseTaxon(state.rank, taxon),
  version: (taxon) => proposalsFor(taxon).length,
  columns: [
    {
      key: "taxon",
      title: "Taxon",
      value: (taxon) => state.rank.taxonNames[taxon],
      content(taxon) {
        const remark = distinction(state.rank, taxon);
        const name = breakable(state.rank.taxonNames[taxon]);
        return [swatch(state.rank, taxon), ...name, remark && html("small", {}, ` ${remark}`)];
      },
    },
    {
      key: "standing",
      title: "Standing",
      hint: "On the tree as it is rooted, before any cut",
      value: (taxon) => STANDINGS.indexOf(state.rank.standings[taxon]),
      content: (taxon) => [html("span", { class: state.rank.standings[taxon] }, state.rank.standings[taxon])],
    },
    { key: "size", title: "Leaves", numeric: true, value: (taxon) => state.rank.taxonSizes[taxon] },
    { key: "cut", title: "Cut", numeric: true, value: (taxon) => state.rank.taxonCuts[taxon] },
    hasSplits && {
      key: "parts",
      title: "Splits",
      hint: "The parts that it keeps besides its largest",
      numeric: true,
      value: (taxon) => state.rank.taxonSplits[taxon],
    },
    DATA.review && {
      key: "changes",
      title: "Proposed",
      value: (taxon) => -proposalsFor(taxon).length || undefined,
      content(taxon) {
        const some = proposalsFor(taxon);
        const alike = some.every((one) => one.action === some[0].action);
        const words = tallyActions(some);
        return [html("span", { title: words }, alike ? words : counted(some.length, "change"))];
      },
    },
    DATA.review && {
      key: "saves",
      title: "Saves",
      hint: "The savings of its proposals, added up. Some are made at other ranks",
      numeric: true,
      value: (taxon) => proposalsFor(taxon).reduce((sum, one) => sum + one.saves, 0),
    },
  ].filter(Boolean),
};

const proposedLabel = (conflict) => proposalOf(conflict)?.labelAt(state.rank);

const LEAF_LIST = {
  title: "Cut and tied leaves",
  empty: "No leaf is cut at this rank.",
  sortedBy: DATA.replicated ? "share" : "status",
  count: () => state.rank.conflicts.size,
  items() {
    const confidence = (conflict) => proposalOf(conflict)?.confidence ?? -1;
    return [...state.rank.conflicts.values()].sort((a, b) => confidence(b) - confidence(a));
  },
  chosen: () => state.rank.conflicts.get(state.leaf),
  choose: ({ leaf }) => chooseLeaf(leaf),
  version: (conflict) => proposedLabel(conflict) ?? "",
  columns: [
    { key: "leaf", title: "Leaf", value: ({ leaf }) => tree.leafNames[leaf] },
    {
      key: "status",
      title: "Status",
      value: ({ status }) => -status,
      content: ({ status }) => [markIcon(status), html("span", {}, DATA.statuses[status].word)],
    },
    SHARE_COLUMN,
    { key: "taxon", title: "Labeled as", value: ({ leaf }) => state.rank.taxonOf(leaf) },
    DATA.review && { key: "proposed", title: "Proposed", value: proposedLabel },
  ].filter(Boolean),
};

const PROPOSAL_LIST = {
  title: "Proposals",
  empty: "No proposal passes the filter.",
  sortedBy: DATA.replicated ? "share" : "saves",
  count: () => shownProposals().size,
  total: proposals.length,
  items: () => proposals.filter(isListed),
  chosen: () => state.proposal,
  choose: chooseProposal,
  classOf: (one) => (shownProposals().has(one) ? "" : "leaving"),
  version: (one) => JSON.stringify([one.entry.mark.decision, one.outcome, tagsOf(one), shownProposals().has(one)]),
  columns: [
    {
      key: "change",
      title: "Change",
      value: (one) => `${one.action} ${one.subject}`,
      content: (one) => [
        actionBadge(one),
        html("b", {}, ...breakable(clipped(one.subject))),
        !one.isOfLeaf && html("small", {}, ` ${one.rankName}`),
        one.loneMember && html("span", { class: "member" }, " · ", ...breakable(clipped(one.loneMember))),
        html(
          "div",
          {},
          "→\u00a0",
          ...breakable(one.outcome),
          ...tagsOf(one).flatMap(([word, kind]) => [" ", html("span", { class: `tag ${kind}` }, word)]),
        ),
      ],
    },
    { key: "size", title: "Leaves", numeric: true, value: (one) => one.size },
    {
      key: "saves",
      title: "Saves",
      hint: "An estimate of what would have to be cut in place of the change",
      numeric: true,
      value: (one) => one.saves,
      content: (one) => [thousands(one.saves)],
    },
    {
      key: "confidence",
      title: "Conf.",
      hint: "A rough chance that an expert would make this change, rounded down",
      numeric: true,
      value: (one) => one.confidence,
      content: (one) => [confidenceText(one.confidence)],
    },
    SHARE_COLUMN,
    {
      key: "decision",
      title: "Decision",
      value: (one) => one.entry.mark.decision || undefined,
      content: (one) => [decisionButtons(one, { tabindex: -1 })],
    },
  ].filter(Boolean),
};

export const LISTS = { taxa: TAXON_LIST, conflicts: LEAF_LIST, ...(DATA.review && { proposals: PROPOSAL_LIST }) };
