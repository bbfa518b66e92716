// The state of the page, and what each control does to it.

class Report {
  constructor() {
    const onTaxon = (rank, taxon) => this.focusTaxon(rank, taxon);
    const onLeaf = (leaf) => this.focusLeaf(leaf);
    this.viewport = new Viewport({ onRow: (row) => this.openRow(row), onFork: (fork) => this.fold(fork) });
    this.table = new ConflictTable((leaf) => this.focusRow(leaf));
    this.card = new DetailCard({ onTaxon, onClose: () => this.showWhole(false) });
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
      if (event.target === byId("search")) return;
      if (event.key === "Escape") this.showWhole(false);
      if (event.key !== "/") return;
      event.preventDefault();
      byId("search").focus();
    });
  }

  setRank(rank) {
    if (rank === this.rank) return;
    this.rank = rank;
    this.table.show(rank);
    for (const control of document.querySelectorAll("[data-rank]")) {
      const chosen = ranks[control.dataset.rank] === rank;
      if (control.tagName === "TR") control.classList.toggle("chosen", chosen);
      else control.setAttribute("aria-pressed", chosen);
    }
  }

  /** A chosen leaf stays chosen, so that it can be followed from rank to rank. */
  switchRank(rank) {
    this.setRank(rank);
    if (this.leaf !== NONE) this.focusLeaf(this.leaf);
    else this.showWhole(this.mode === "all");
  }

  showWhole(allLeaves) {
    this.select(NONE, NONE);
    this.show(allLeaves ? "all" : "conflicts", (allLeaves ? Folding.ofAllLeaves : Folding.ofConflicts)(this.rank));
  }

  focusLeaf(leaf) {
    this.select(leaf, NONE);
    this.show("focus", Folding.aroundLeaf(this.rank, leaf, this.mainClade));
    this.viewport.goTo(this.layout.rowOf(tree.leafNodes[leaf]).row);
  }

  /** In a narrow window the tree lies above the table, and may be out of sight. */
  focusRow(leaf) {
    this.focusLeaf(leaf);
    byId("explorer").scrollIntoView({ block: "nearest" });
    byId("tree-pane").scrollIntoView({ block: "nearest" });
  }

  focusTaxon(rank, taxon) {
    this.setRank(rank);
    this.select(NONE, taxon);
    this.show("focus", Folding.aroundTaxon(rank, taxon));
  }

  /** Choose a leaf, a taxon or neither. */
  select(leaf, taxon) {
    Object.assign(this, { leaf, taxon });
    this.mainClade = this.rank.conflicts.has(leaf) ? this.rank.mainClade(this.rank.colors[leaf]) : NONE;
    if (this.mainClade === tree.leafNodes[leaf]) this.mainClade = NONE;
    this.table.choose(leaf);
    if (leaf !== NONE) this.card.showLeaf(this.rank, leaf);
    else if (taxon !== NONE) this.card.showTaxon(this.rank, taxon);
    else this.card.showRank(this.rank);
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
    this.select(row.leaf, NONE);
    this.viewport.highlights = this.highlights();
    this.viewport.redraw();
  }

  toggleLengths() {
    this.layout.place(byId("lengths").checked);
    this.viewport.drawLegend();
    this.viewport.redraw();
  }

  /** Bands behind the chosen leaf and its taxon's main clade, or behind the chosen taxon. */
  highlights() {
    const { rank, leaf, mainClade, layout } = this;
    const bands = [];
    const shade = (isShaded, color, caption) => {
      let band;
      for (const row of layout.rows.filter(isShaded)) {
        if (band?.high === row.row - 1) band.high++;
        else bands.push((band = { low: row.row, high: row.row, color, caption: band ? undefined : caption }));
      }
    };
    if (this.taxon !== NONE) shade((row) => row.taxon === this.taxon, rank.hue(this.taxon));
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
    const stem = `${DATA.name.replace(/\..*/, "") || "tree"}-${this.rank.name}`;
    download(`${stem}.svg`, this.viewport.toSvgFile(`${DATA.name}: ${this.rank.name}`));
  }
}

new Report();
