// The state of the page, and what each control does to it.

import { DATA } from "./data.js";
import { decisions } from "./decisions.js";
import { byId, download } from "./dom.js";
import { FILE_STEM, NONE, ranks, tree } from "./model.js";
import { Search } from "./search.js";
import { DetailCard } from "./side/detail.js";
import { Lists } from "./side/lists.js";
import { DECISION_KEYS, ReviewBar } from "./side/review.js";
import { Folding } from "./tree/folding.js";
import { Layout } from "./tree/layout.js";
import { Parts } from "./tree/parts.js";
import { Viewport } from "./tree/viewport.js";
import { clamp } from "./words.js";

const MOST_ROWS_SCROLLED = 150;

class Report {
  constructor() {
    const onTaxon = (rank, taxon) => this.focusTaxon(rank, taxon);
    const onLeaf = (leaf) => this.focusLeaf(leaf);
    this.viewport = new Viewport({ onRow: (row) => this.openRow(row), onFork: (fork) => this.fold(fork) });
    const onProposal = (proposal) => this.focusProposal(proposal);
    this.lists = new Lists({
      taxa: (taxon) => this.focusTaxon(this.rank, taxon),
      conflicts: (conflict) => this.focusLeaf(conflict.leaf),
      proposals: onProposal,
    });
    this.card = new DetailCard({ onTaxon, onProposal, onClose: () => this.showWhole(false) });
    this.review = DATA.review && new ReviewBar({ onProposal });
    this.search = new Search({ onLeaf, onTaxon });
    byId("lengths").disabled = DATA.step === null;
    this.listen();
    this.setRank(ranks[DATA.openingRank]);
    this.showWhole(false);
  }

  listen() {
    const clicks = {
      "show-conflicts": () => this.showWhole(false),
      "show-all": () => this.showWhole(true),
      "zoom-in": () => this.viewport.zoom(1.6),
      "zoom-out": () => this.viewport.zoom(1 / 1.6),
      "zoom-fit": () => this.viewport.fit(),
      lengths: () => this.toggleLengths(),
      save: () => this.save(),
    };
    for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
    for (const control of document.querySelectorAll("[data-rank]")) {
      control.addEventListener("click", () => {
        this.switchRank(ranks[control.dataset.rank]);
        if (control.tagName === "TR") byId("explorer").scrollIntoView({ block: "nearest" });
      });
    }
    document.addEventListener("keydown", (event) => {
      if (event.target.matches("#search, select") || event.ctrlKey || event.metaKey) return;
      if (this.proposal && Object.hasOwn(DECISION_KEYS, event.key.toLowerCase())) this.decideByKey(event);
      if (event.key === "Escape") this.showWhole(false);
      if (event.key !== "/") return;
      event.preventDefault();
      byId("search").focus();
    });
  }

  /** A key marks the chosen proposal and goes on to the next. Held down, it marks only one. */
  decideByKey(event) {
    event.preventDefault();
    if (event.repeat) return;
    const decision = DECISION_KEYS[event.key.toLowerCase()];
    decisions.set(this.proposal, decision);
    if (decision) this.lists.tables.proposals.advance();
  }

  setRank(rank) {
    if (rank === this.rank) return;
    this.rank = rank;
    this.lists.show(rank);
    for (const control of document.querySelectorAll("[data-rank]")) {
      const chosen = ranks[control.dataset.rank] === rank;
      if (control.tagName === "TR") control.classList.toggle("chosen", chosen);
      else control.setAttribute("aria-pressed", chosen);
    }
  }

  /** A chosen leaf or proposal stays chosen, so that it can be followed from rank to rank. */
  switchRank(rank) {
    this.setRank(rank);
    if (this.leaf !== NONE) this.focusLeaf(this.leaf);
    else if (this.proposal?.ranks.includes(rank)) this.focusProposal(this.proposal);
    else this.showWhole(this.mode === "all");
  }

  showWhole(allLeaves) {
    this.select({});
    this.show(allLeaves ? "all" : "conflicts", (allLeaves ? Folding.ofAllLeaves : Folding.ofConflicts)(this.rank));
  }

  focusLeaf(leaf) {
    this.select({ leaf });
    this.show("focus", Folding.aroundLeaf(this.rank, leaf, this.mainClade));
    this.viewport.goTo(this.layout.rowOf(tree.leafNodes[leaf]).row);
  }

  focusTaxon(rank, taxon) {
    this.setRank(rank);
    this.select({ taxon, parts: Parts.ofTaxon(rank, taxon) });
    this.showParts();
  }

  focusProposal(proposal) {
    if (!proposal.ranks.includes(this.rank)) this.setRank(proposal.homeRank);
    this.select({ proposal, parts: proposal.record ? null : Parts.ofProposal(this.rank, proposal) });
    this.lists.open("proposals");
    if (this.parts) this.showParts();
    else this.show("conflicts", Folding.ofConflicts(this.rank));
  }

  /** Captions need rows that can be read, so a long view scrolls, unless it is very long. */
  showParts() {
    this.show("focus", this.parts.folding);
    if (this.layout.rows.length > MOST_ROWS_SCROLLED) return;
    this.viewport.goTo(this.viewport.highlights.find((band) => band.chief)?.low ?? 0);
  }

  /** Choose a leaf, a taxon, a proposal or nothing. */
  select({ leaf = NONE, taxon = NONE, proposal = null, parts = null }) {
    Object.assign(this, { leaf, proposal, parts });
    const { rank, card } = this;
    this.mainClade = rank.conflicts.has(leaf) ? rank.mainClade(rank.colors[leaf]) : NONE;
    if (this.mainClade === tree.leafNodes[leaf]) this.mainClade = NONE;
    this.lists.choose({ taxa: taxon, conflicts: rank.conflicts.get(leaf), proposals: proposal });
    if (leaf !== NONE) card.showLeaf(rank, leaf);
    else if (taxon !== NONE) card.showTaxon(rank, taxon);
    else if (proposal) card.showProposal(proposal);
    else card.showRank(rank);
  }

  show(mode, folding) {
    Object.assign(this, { mode, folding });
    byId("show-conflicts").setAttribute("aria-pressed", mode === "conflicts");
    byId("show-all").setAttribute("aria-pressed", mode === "all");
    this.layOut();
    this.viewport.show(this.layout, this.highlights());
  }

  layOut() {
    this.layout = new Layout(this.folding).place(byId("lengths").checked);
  }

  /** Change the folding at an item, and keep that place where it is on the screen. */
  refold(item, change) {
    const y = clamp(this.viewport.drawing.y(item.y), 20, this.viewport.box.clientHeight - 20);
    change();
    this.layOut();
    this.viewport.show(this.layout, this.highlights(), { row: this.layout.rowOf(item.nodes[0]).row, y });
  }

  fold(fork) {
    this.refold(fork, () => this.folding.fold(fork.nodes[0]));
  }

  openRow(row) {
    if (row.leaf === NONE) return this.refold(row, () => this.folding.unfoldRow(row));
    this.select({ leaf: row.leaf });
    this.viewport.highlights = this.highlights();
    this.viewport.redraw();
  }

  toggleLengths() {
    this.layout.place(byId("lengths").checked);
    this.viewport.drawLegend();
    this.viewport.redraw();
  }

  /** Bands behind the chosen leaf and its taxon's main clade, or behind the parts in view. */
  highlights() {
    const { rank, leaf, mainClade, layout } = this;
    if (this.parts) return this.parts.bands(layout);
    const bands = [];
    const shade = (isShaded, color, caption) => {
      let band;
      for (const row of layout.rows.filter(isShaded)) {
        if (band?.high === row.row - 1) band.high++;
        else bands.push((band = { low: row.row, high: row.row, color, caption: band ? undefined : caption }));
      }
    };
    if (mainClade !== NONE) {
      const inside = (row) => row.leaf !== leaf && tree.holds(mainClade, row.nodes[0]);
      shade(inside, rank.hue(rank.colors[leaf]), "main clade");
    }
    if (leaf !== NONE) {
      shade((row) => row.leaf === leaf, DATA.statuses[rank.status[leaf]].color ?? DATA.palette.faint);
    }
    return bands;
  }

  save() {
    download(`${FILE_STEM}-${this.rank.name}.svg`, this.viewport.toSvgFile(`${DATA.name}: ${this.rank.name}`));
  }
}

new Report();
