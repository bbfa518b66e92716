// The card above the table: the rank, or the chosen leaf or taxon, in words.

const MOST_TAXA = 4;
const STATUS_SENTENCES = {
  [KEPT]: "Kept at this rank.",
  [TIED_KEPT]: "Tied. It is kept here, but another cut of the same size takes it.",
  [TIED_CUT]: "Tied. It is cut here, but another cut of the same size keeps it.",
  [CUT]: "Cut. Whether another cut as small would keep it is not known.",
  [FORCED]: "Forced. Every smallest cut takes this leaf.",
};

class DetailCard {
  /** `actions` has onTaxon(rank, taxon) and onClose(). */
  constructor(actions) {
    this.actions = actions;
  }

  showRank(rank) {
    const title = `${rank.conflicts.size ? "Conflicts" : "No conflicts"} at rank ${rank.name}`;
    const broken = [...rank.taxonCuts.keys()].filter((taxon) => rank.taxonCuts[taxon]);
    broken.sort((a, b) => rank.taxonCuts[b] - rank.taxonCuts[a]);
    const lines = broken.slice(0, MOST_TAXA).map((taxon) => {
      const cuts = `${thousands(rank.taxonCuts[taxon])} of ${thousands(rank.taxonSizes[taxon])}`;
      return html("div", {}, this.taxonLink(rank, taxon, true), this.remark(cuts));
    });
    const hint = broken.length ? " Click a row below to see its leaf in the tree." : "";
    this.showCard([title], rank.description + hint, { "Most cuts": lines }, false);
  }

  showLeaf(rank, leaf) {
    const [taxon, status] = [rank.colors[leaf], rank.status[leaf]];
    const conflict = rank.conflicts.get(leaf);
    const sentence = taxon === NONE ? "It has no label at this rank, so it is never cut." : STATUS_SENTENCES[status];
    const rivals = conflict?.rivals.map((rival) => this.taxonLink(rank, rival, true));
    this.showCard([status > KEPT && markIcon(status), tree.leafNames[leaf]], sentence, {
      "Labeled as": taxon !== NONE && [this.taxonLink(rank, taxon, true), this.remark(this.keptText(rank, taxon))],
      "Conflicts with": rivals?.length && this.joined(rivals, ", "),
      Proposed: conflict && DATA.proposing && this.proposal(conflict),
      Lineage: this.lineage(leaf, ranks),
    });
  }

  showTaxon(rank, taxon) {
    const leaf = rank.colors.indexOf(taxon);
    const title = [swatch(rank, taxon), rank.taxonNames[taxon]];
    this.showCard(title, `${rank.name}: ${this.keptText(rank, taxon)}.`, {
      Lineage: leaf >= 0 && this.lineage(leaf, ranks.slice(0, ranks.indexOf(rank))),
    });
  }

  showCard(title, sentence, facts, closable = true) {
    const entries = Object.entries(facts).filter(([, content]) => content?.length);
    const close = html("button", { type: "button", class: "close", click: this.actions.onClose }, "Back to overview");
    byId("detail").replaceChildren(
      closable ? close : "",
      html("h2", {}, ...title),
      html("p", {}, sentence),
      html("dl", {}, ...entries.flatMap(([term, content]) => [html("dt", {}, term), html("dd", {}, ...content)])),
    );
  }

  proposal({ proposed, confidence }) {
    if (proposed === undefined) return [html("small", {}, "none: the tree gives no good reason to change this label")];
    const remark = `confidence ${confidence.toFixed(2)}`;
    if (confidence >= DATA.likely) return [html("b", {}, proposed), this.remark(remark)];
    return [html("i", {}, proposed), this.remark(`${remark}, too low to blame the label`)];
  }

  lineage(leaf, levels) {
    const labeled = levels.filter((rank) => rank.colors[leaf] !== NONE);
    return this.joined(labeled.map((rank) => this.taxonLink(rank, rank.colors[leaf], false)), " › ");
  }

  keptText(rank, taxon) {
    const size = rank.taxonSizes[taxon];
    return `${thousands(size - rank.taxonCuts[taxon])} of ${leavesText(size)} kept`;
  }

  taxonLink(rank, taxon, withSwatch) {
    const attributes = { type: "button", class: "link", title: rank.name, click: () => this.actions.onTaxon(rank, taxon) };
    return html("button", attributes, withSwatch && swatch(rank, taxon), rank.taxonNames[taxon]);
  }

  remark(text) {
    return html("small", {}, ` · ${text}`);
  }

  joined(elements, separator) {
    return elements.flatMap((element, at) => (at ? [separator, element] : [element]));
  }
}
