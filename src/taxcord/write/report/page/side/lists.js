// The three lists beside the tree, and the tabs that switch between them.

import { DATA } from "../data.js";
import { decisions } from "../decisions.js";
import { breakable, byId, html } from "../dom.js";
import { ranks, tree } from "../model.js";
import { proposals, proposalsAt, tallyActions } from "../proposals.js";
import { markIcon, swatch } from "../tree/marks.js";
import { counted, percent, thousands } from "../words.js";
import { actionBadge, decisionButtons } from "./review.js";
import { Table } from "./table.js";

const STANDINGS = ["polyphyletic", "paraphyletic", "monophyletic", "alone"];
const clipped = (name) => name.replace(/^(.{48}).{2,}$/su, "$1…");
const proposalsFor = (taxon, rank) => proposalsAt(rank).byTaxon.get(taxon) ?? [];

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
  sortedBy: ranks.some((rank) => rank.splitCount) ? "parts" : "cut",
  items(rank) {
    const gravity = rank.standings.map((standing) => STANDINGS.indexOf(standing));
    return [...gravity.keys()].sort((a, b) => gravity[a] - gravity[b] || rank.taxonSizes[b] - rank.taxonSizes[a]);
  },
  columns: [
    {
      key: "taxon",
      title: "Taxon",
      value: (taxon, rank) => rank.taxonNames[taxon],
      content: (taxon, rank) => [swatch(rank, taxon), ...breakable(rank.taxonNames[taxon])],
    },
    {
      key: "standing",
      title: "Standing",
      hint: "On the tree as it is rooted, before any cut",
      value: (taxon, rank) => STANDINGS.indexOf(rank.standings[taxon]),
      content: (taxon, rank) => [html("span", { class: rank.standings[taxon] }, rank.standings[taxon])],
    },
    { key: "size", title: "Leaves", numeric: true, value: (taxon, rank) => rank.taxonSizes[taxon] },
    { key: "cut", title: "Cut", numeric: true, value: (taxon, rank) => rank.taxonCuts[taxon] },
    ranks.some((rank) => rank.splitCount) && {
      key: "parts",
      title: "Splits",
      hint: "The parts that it keeps besides its largest",
      numeric: true,
      value: (taxon, rank) => rank.taxonSplits[taxon],
    },
    DATA.review && {
      key: "changes",
      title: "Proposed",
      value: (taxon, rank) => -proposalsFor(taxon, rank).length || undefined,
      content: (taxon, rank) => {
        const some = proposalsFor(taxon, rank);
        const alike = some.every((one) => one.action === some[0].action);
        return [
          html("span", { title: tallyActions(some) }, alike ? tallyActions(some) : counted(some.length, "change")),
        ];
      },
    },
    DATA.review && {
      key: "saves",
      title: "Saves",
      hint: "The savings of its proposals, added up. Some are made at other ranks",
      numeric: true,
      value: (taxon, rank) => proposalsFor(taxon, rank).reduce((sum, one) => sum + one.saves, 0),
    },
  ].filter(Boolean),
};

const proposalOf = ({ leaf }, rank) => proposalsAt(rank).byLeaf[leaf];

const LEAF_LIST = {
  title: "Cut and tied leaves",
  empty: "No leaf is cut at this rank.",
  sortedBy: DATA.replicated ? "share" : "status",
  items(rank) {
    const confidence = (conflict) => proposalOf(conflict, rank)?.confidence ?? -1;
    return [...rank.conflicts.values()].sort((a, b) => confidence(b) - confidence(a));
  },
  columns: [
    { key: "leaf", title: "Leaf", value: ({ leaf }) => tree.leafNames[leaf] },
    {
      key: "status",
      title: "Status",
      value: ({ status }) => -status,
      content: ({ status }) => [markIcon(status), html("span", {}, DATA.statuses[status].word)],
    },
    SHARE_COLUMN,
    { key: "taxon", title: "Labeled as", value: ({ leaf }, rank) => rank.taxonOf(leaf) },
    DATA.review && {
      key: "proposed",
      title: "Proposed",
      value: (conflict, rank) => proposalOf(conflict, rank)?.labelAt(rank),
    },
  ].filter(Boolean),
};

const PROPOSAL_LIST = {
  title: "Proposals",
  empty: "There is no such proposal.",
  sortedBy: DATA.replicated ? "share" : "saves",
  items(rank) {
    const kind = byId("kind").value;
    const some = byId("every-rank").checked ? proposals : proposalsAt(rank).all;
    return some.filter((one) => !kind || kind === one.action || (kind === "unmarked" && !decisions.of(one)));
  },
  columns: [
    {
      key: "change",
      title: "Change",
      value: (one) => `${one.action} ${one.subject}`,
      content: (one) => [
        actionBadge(one),
        html("b", {}, ...breakable(clipped(one.subject))),
        !one.isOfLeaf && html("small", {}, ` ${one.rankName}`),
        html("div", {}, "→\u00a0", ...breakable(one.outcome)),
      ],
    },
    { key: "size", title: "Leaves", numeric: true, value: (one) => one.leaves.length },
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
      hint: "The chance that an expert would make this change",
      numeric: true,
      value: (one) => one.confidence,
      content: (one) => [one.confidence.toFixed(2)],
    },
    SHARE_COLUMN,
    {
      key: "decision",
      title: "Decision",
      value: (one) => decisions.of(one) || undefined,
      content: (one) => [decisionButtons(one, false)],
    },
  ].filter(Boolean),
};

export class Lists {
  /** `actions` has, by the name of each list, what to do with a chosen item. */
  constructor(actions) {
    const lists = { taxa: TAXON_LIST, conflicts: LEAF_LIST, ...(DATA.review && { proposals: PROPOSAL_LIST }) };
    this.tables = {};
    for (const [name, list] of Object.entries(lists)) {
      this.tables[name] = new Table(name, list, actions[name]);
      const attributes = { type: "button", role: "tab", id: `${name}-tab`, "aria-controls": `${name}-panel` };
      byId("tabs").append(html("button", { ...attributes, click: () => this.open(name) }, list.title, html("small")));
    }
    for (const id of ["kind", "every-rank"]) {
      byId(id)?.addEventListener("change", () => {
        this.fill("proposals");
        byId(id).blur(); // or the keys that mark would go to the menu
      });
    }
  }

  show(rank) {
    const isFirst = !this.rank;
    this.rank = rank;
    for (const name of Object.keys(this.tables)) {
      // A list of all ranks keeps its rows and its place when a proposal switches the rank.
      if (isFirst || name !== "proposals" || !byId("every-rank").checked) this.fill(name);
    }
    if (isFirst) this.open(proposals.some((one) => decisions.of(one)) ? "proposals" : byId("explorer").dataset.list);
  }

  fill(name) {
    this.tables[name].show(this.rank);
    byId(`${name}-tab`).lastChild.textContent = thousands(this.tables[name].items.length);
  }

  open(wanted) {
    for (const [name, table] of Object.entries(this.tables)) {
      table.panel.hidden = name !== wanted;
      byId(`${name}-tab`).setAttribute("aria-selected", name === wanted);
    }
    this.tables[wanted].revealChosen();
  }

  choose(items) {
    for (const [name, table] of Object.entries(this.tables)) table.choose(items[name]);
  }
}
