// The card above the table: the rank, or the chosen leaf, taxon or proposal, in words.

import { DATA } from "../data.js";
import { byId, html } from "../dom.js";
import { CUT, FORCED, KEPT, NONE, protectedLeaves, ranks, TIED_CUT, TIED_KEPT, tree } from "../model.js";
import { proposalsAt, savingText, tallyActions } from "../proposals.js";
import { markIcon, swatch } from "../tree/marks.js";
import { counted, leavesText, percent, thousands } from "../words.js";
import { actionBadge, decisionButtons } from "./review.js";

const MOST_TAXA = 3;
const MOST_PROPOSALS = 40;
const STATUS_SENTENCES = {
  [KEPT]: "Kept at this rank.",
  [TIED_KEPT]: "Tied. It is kept here, but another cut of the same size takes it.",
  [TIED_CUT]: "Tied. It is cut here, but another cut of the same size keeps it.",
  [CUT]: "Cut. Whether another cut as small would keep it is not known.",
  [FORCED]: "Forced. Every smallest cut takes this leaf.",
};

export class DetailCard {
  /** `actions` has onTaxon(rank, taxon), onProposal(proposal) and onClose(). */
  constructor(actions) {
    this.actions = actions;
  }

  showRank(rank) {
    const title = `${rank.cutCount || rank.splitCount ? "Conflicts" : "No conflicts"} at rank ${rank.name}`;
    const most = (counts, remark) =>
      [...counts.keys()]
        .filter((taxon) => counts[taxon])
        .sort((a, b) => counts[b] - counts[a])
        .slice(0, rank.cutCount && rank.splitCount ? MOST_TAXA - 1 : MOST_TAXA)
        .map((taxon) => html("div", {}, this.taxonLink(rank, taxon, true), this.remark(remark(taxon))));
    const cuts = (taxon) => `${thousands(rank.taxonCuts[taxon])} of ${thousands(rank.taxonSizes[taxon])}`;
    const facts = {
      "Most splits": most(rank.taxonSplits, (taxon) => counted(rank.taxonSplits[taxon] + 1, "part")),
      "Most cuts": most(rank.taxonCuts, cuts),
      Proposed: [tallyActions(proposalsAt(rank).all)].filter(Boolean),
    };
    this.showCard(
      [title],
      rank.description + (rank.splitCount ? "" : " Click a row below to see it in the tree."),
      facts,
      false,
    );
  }

  showLeaf(rank, leaf) {
    const [taxon, status] = [rank.colors[leaf], rank.status[leaf]];
    const conflict = rank.conflicts.get(leaf);
    let sentence = taxon === NONE ? "It has no label at this rank, so it is never cut." : STATUS_SENTENCES[status];
    if (rank.parts[leaf]) sentence += ` It is in part ${rank.parts[leaf] + 1} of its taxon.`;
    if (protectedLeaves.has(leaf)) sentence += " It is protected.";
    const proposal = proposalsAt(rank).byLeaf[leaf];
    const rivals = conflict?.rivals.map((rival) => this.taxonLink(rank, rival, true));
    this.showCard([status > KEPT && markIcon(status), tree.leafNames[leaf]], sentence, {
      "Labeled as": taxon !== NONE && [this.taxonLink(rank, taxon, true), this.remark(this.keptText(rank, taxon))],
      "Conflicts with": rivals?.length && this.joined(rivals, ", "),
      Replicates: conflict?.share !== undefined && [`${percent(conflict.share)} show this conflict`],
      Proposed: proposal
        ? [this.proposalLink(proposal)]
        : conflict && DATA.review && [html("small", {}, "no change to its label at this rank")],
      Lineage: this.lineage(leaf, ranks),
    });
  }

  showTaxon(rank, taxon) {
    const leaf = rank.colors.indexOf(taxon);
    const title = [swatch(rank, taxon), rank.taxonNames[taxon]];
    const proposals = proposalsAt(rank).byTaxon.get(taxon) ?? [];
    const links = proposals.slice(0, MOST_PROPOSALS).map((proposal) => this.proposalLink(proposal));
    if (links.length < proposals.length)
      links.push(html("small", {}, `and ${thousands(proposals.length - links.length)} more`));
    const splits = rank.taxonSplits[taxon] ? `, in ${rank.taxonSplits[taxon] + 1} parts` : "";
    this.showCard(title, `${this.standing(rank, taxon)} ${this.keptText(rank, taxon)}${splits}.`, {
      Lineage: leaf >= 0 && this.lineage(leaf, ranks.slice(0, ranks.indexOf(rank))),
      Encloses: this.joined(
        (rank.enclosed[taxon] ?? []).map((other) => this.taxonLink(rank, other, true)),
        ", ",
      ),
      Proposed: links,
    });
  }

  standing(rank, taxon) {
    return {
      monophyletic: "Monophyletic: it is a clade.",
      paraphyletic: "Paraphyletic: its clade holds other taxa too.",
      polyphyletic: `Polyphyletic: it arises in ${thousands(rank.origins[taxon])} places.`,
      alone: "It has only one leaf.",
    }[rank.standings[taxon]];
  }

  /** The lineages are shown from the last name that they share. */
  showProposal(proposal) {
    const { current, lineage } = proposal;
    const first = current.findIndex((name, depth) => name !== lineage[depth]);
    const start = Math.max(
      0,
      current.findLastIndex((name, depth) => name && depth < first),
    );
    const spell = (names, changed) => {
      const shown = names.map(
        (name, depth) => name && depth >= start && html(current[depth] === lineage[depth] ? "span" : changed, {}, name),
      );
      return shown.some(Boolean) ? this.joined(shown.filter(Boolean), " › ") : ["no label"];
    };
    this.showCard([actionBadge(proposal), proposal.subject], proposal.sentence, {
      Now: spell(current, "span"),
      Proposed: proposal.record ? [proposal.outcome] : spell(lineage, "b"),
    });
    const saving = proposal.saves ? `saves about ${savingText(proposal.saves)} · ` : "";
    const share = proposal.share === undefined ? "" : ` · in ${percent(proposal.share)} of replicates`;
    const figures = html(
      "small",
      {},
      proposal.record ? "flagged by the screen" : `${saving}confidence ${proposal.confidence.toFixed(2)}${share}`,
    );
    byId("detail").append(html("div", { class: "verdict" }, decisionButtons(proposal, true), figures));
  }

  showCard(title, sentence, facts, closable = true) {
    const entries = Object.entries(facts).filter(([, content]) => content?.length);
    const close = html(
      "button",
      { type: "button", class: "close", title: "Back to the overview (Esc)", click: this.actions.onClose },
      "Overview",
    );
    const text = html(
      "div",
      { class: "text" },
      closable && close,
      html("h2", { class: title.at(-1).length > 40 ? "long" : undefined }, ...title),
      html("p", {}, sentence),
      html("dl", {}, ...entries.flatMap(([term, content]) => [html("dt", {}, term), html("dd", {}, ...content)])),
    );
    byId("detail").replaceChildren(text);
  }

  proposalLink(proposal) {
    const attributes = { type: "button", class: "link", click: () => this.actions.onProposal(proposal) };
    const link = html("button", attributes, actionBadge(proposal), `${proposal.subject} → ${proposal.outcome}`);
    return html("div", {}, link, this.remark(`saves ${thousands(proposal.saves)}`));
  }

  lineage(leaf, levels) {
    const labeled = levels.filter((rank) => rank.colors[leaf] !== NONE);
    return this.joined(
      labeled.map((rank) => this.taxonLink(rank, rank.colors[leaf], false)),
      " › ",
    );
  }

  keptText(rank, taxon) {
    const size = rank.taxonSizes[taxon];
    return `${thousands(size - rank.taxonCuts[taxon])} of ${leavesText(size)} kept`;
  }

  taxonLink(rank, taxon, withSwatch) {
    const attributes = {
      type: "button",
      class: "link",
      title: rank.name,
      click: () => this.actions.onTaxon(rank, taxon),
    };
    return html("button", attributes, withSwatch && swatch(rank, taxon), rank.taxonNames[taxon]);
  }

  remark(text) {
    return html("small", {}, ` · ${text}`);
  }

  joined(elements, separator) {
    return elements.flatMap((element, at) => (at ? [separator, element] : [element]));
  }
}
