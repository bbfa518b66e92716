// The tree as the state has it, and its tools. What a user folds by hand lasts until the next view.

import { pickLeaf, showView } from "../actions.js";
import { DATA } from "../data.js";
import { byId, download } from "../dom.js";
import { FILE_STEM, NONE, tree } from "../model.js";
import { currentEdits } from "../proposals.js";
import { state, update, watch } from "../state.js";
import { clamp } from "../words.js";
import { Folding } from "./folding.js";
import { Layout } from "./layout.js";
import { Parts } from "./parts.js";
import { Viewport } from "./viewport.js";

const MOST_ROWS_SCROLLED = 150;

export class TreePane {
  constructor() {
    this.viewport = new Viewport({
      onRow: (row) => (row.leaf === NONE ? this.refold(row, () => this.folding.unfoldRow(row)) : pickLeaf(row.leaf)),
      onFork: (fork) => this.refold(fork, () => this.folding.fold(fork.nodes[0])),
    });
    const clicks = {
      "show-conflicts": () => showView("overview"),
      "show-all": () => showView("all"),
      "zoom-in": () => this.viewport.zoom(1.6),
      "zoom-out": () => this.viewport.zoom(1 / 1.6),
      "zoom-fit": () => this.viewport.fit(),
      lengths: () => update({ lengths: byId("lengths").checked }),
      save: () => this.save(),
    };
    for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
    byId("lengths").disabled = DATA.step === null;
    watch(["view", "subject", "lengths"], (changes) => this.show(changes));
    watch(["entries"], () => this.edits !== currentEdits() && this.show({})); // captions have proposed names
  }

  show(changes) {
    this.edits = currentEdits();
    this.findSubject();
    byId("lengths").checked = state.lengths;
    if ("view" in changes) return this.showAnew();
    if ("lengths" in changes) {
      this.layout.place(state.lengths);
      this.viewport.drawLegend();
    }
    this.viewport.highlights = this.highlights();
    this.viewport.redraw();
  }

  /** Sets the leaf and its taxon's main clade, or else the parts of a taxon or a proposal. */
  findSubject() {
    const { rank, subject, taxon, proposal } = state;
    const leaf = subject === "leaf" ? state.leaf : NONE;
    const mainClade = rank.conflicts.has(leaf) ? rank.mainClade(rank.colors[leaf]) : NONE;
    Object.assign(this, { leaf, mainClade: mainClade === tree.leafNodes[leaf] ? NONE : mainClade, parts: null });
    if (subject === "taxon") this.parts = Parts.ofTaxon(taxon.rank, taxon.taxon, rank);
    if (subject === "proposal" && proposal.leaves.length) this.parts = Parts.ofProposal(rank, proposal);
  }

  showAnew() {
    const { view } = state;
    byId("show-conflicts").setAttribute("aria-pressed", view === "overview");
    byId("show-all").setAttribute("aria-pressed", view === "all");
    this.folding = this.newFolding();
    this.viewWords = this.describeView();
    this.layOut();
    this.viewport.show(this.layout, this.highlights());
    if (view === "overview") return;
    if (this.leaf !== NONE) return this.viewport.goTo(this.layout.rowOf(tree.leafNodes[this.leaf]).row);
    // Names need rows that can be read, so a long view scrolls, unless it is very long.
    const chief = this.viewport.highlights.find((band) => band.chief);
    if (this.layout.rows.length <= MOST_ROWS_SCROLLED || (chief && view === "all")) this.viewport.goTo(chief?.low ?? 0);
  }

  newFolding() {
    const { rank, view } = state;
    if (view === "all") return Folding.ofAllLeaves(rank);
    if (view === "focus" && this.leaf !== NONE) return Folding.aroundLeaf(rank, this.leaf, this.mainClade);
    if (view === "focus" && this.parts) return this.parts.folding;
    const overview = Folding.ofConflicts(rank);
    if (this.leaf !== NONE) overview.reveal(tree.leafNodes[this.leaf]);
    return overview;
  }

  layOut() {
    this.layout = new Layout(this.folding).place(state.lengths);
  }

  /** Change the folding at an item, and keep that place where it is on the screen. */
  refold(item, change) {
    const y = clamp(this.viewport.drawing.y(item.y), 20, this.viewport.box.clientHeight - 20);
    change();
    if (state.view === "all") this.viewWords = "The whole tree, with clades folded by hand";
    this.layOut();
    this.viewport.show(this.layout, this.highlights(), { row: this.layout.rowOf(item.nodes[0]).row, y });
  }

  /** Bands behind the chosen leaf and its taxon's main clade, or behind the parts in view. */
  highlights() {
    const [{ leaf, mainClade, layout }, { rank }] = [this, state];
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
      const inside = (row) => row.leaf !== leaf && row.nodes.every((node) => tree.holds(mainClade, node));
      shade(inside, rank.hue(rank.colors[leaf]), "main clade");
    }
    if (leaf !== NONE) {
      shade((row) => row.leaf === leaf, DATA.statuses[rank.status[leaf]].color ?? DATA.palette.faint);
    }
    return bands;
  }

  describeSubject() {
    const { subject, taxon, proposal } = state;
    if (this.leaf !== NONE) return `the leaf ${tree.leafNames[this.leaf]}`;
    if (!this.parts) return "";
    if (subject === "taxon") return `the ${taxon.rank.name} ${taxon.rank.taxonNames[taxon.taxon]}`;
    return `the proposal to ${proposal.action} ${proposal.subject} → ${proposal.outcome}`;
  }

  describeView() {
    if (state.view === "all") return "All leaves";
    const subject = state.view === "focus" && this.describeSubject();
    return subject ? `Around ${subject}` : "Overview: the conflicts, with the clades that agree folded";
  }

  save() {
    const [{ name }, subject] = [state.rank, this.describeSubject()];
    const shaded = !this.viewWords.endsWith(subject) && `Shaded: ${subject}`;
    const subtitle = [this.viewWords, shaded, byId("caveat")?.textContent].filter(Boolean).join(". ");
    download(`${FILE_STEM}-${name}.svg`, this.viewport.toSvgFile(`${DATA.name}: ${name}`, subtitle));
  }
}
