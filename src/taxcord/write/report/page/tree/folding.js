// Which clades are open. layout.js turns that into rows.

import { MIXED, NONE, tree } from "../model.js";
import { Layout } from "./layout.js";

const ROWS_WANTED = 36; // agreeing clades of several taxa stay open while there is room
const SMALLEST_FOLDED_CONFLICT = 4;
const NEIGHBORS = 9;

export class Folding {
  constructor(rank) {
    this.rank = rank;
    this.open = new Uint8Array(tree.size);
    this.apart = new Uint8Array(tree.size); // clades that may not share a row with others
    this.top = 0;
    this.focused = false; // whether unlike clades, and conflicts, may share a row too
  }

  static ofAllLeaves(rank) {
    const folding = new Folding(rank);
    folding.open.fill(1);
    folding.apart.fill(1);
    return folding;
  }

  /** Conflicts in view, and what agrees folded. */
  static ofConflicts(rank) {
    const folding = new Folding(rank);
    const { taxon, status, marked, part } = rank.clades;
    const agreeing = [];
    for (let node = 0; node < tree.size; node++) {
      const alike = taxon[node] !== MIXED && status[node] !== MIXED;
      if (marked[node]) folding.open[node] = !alike || marked[node] < SMALLEST_FOLDED_CONFLICT;
      else if (!alike) agreeing.push(node);
    }
    folding.open[0] = 1;
    const isSplitOff = (node) => part[node] > 0 && taxon[node] >= 0;
    for (let node = 1; node < tree.size; node++) {
      if (isSplitOff(node) && !isSplitOff(tree.parent[node])) folding.reveal(node);
    }
    let rows = new Layout(folding).rows.length;
    agreeing.sort((a, b) => tree.leafCount(b) - tree.leafCount(a) || a - b);
    for (const node of agreeing) {
      if (rows >= ROWS_WANTED) break;
      if (!folding.open[node]) rows += tree.childCounts[node] - 1;
      folding.open[node] = 1;
    }
    return folding;
  }

  /** A leaf among its neighbors, its taxon's main clade or NONE, and the taxon in its way. */
  static aroundLeaf(rank, leaf, mainClade) {
    const folding = new Folding(rank);
    const node = tree.leafNodes[leaf];
    let group = node; // the leaves that are cut along with it, whose neighbors say more
    while (group && !rank.clades.kept[tree.parent[group]]) group = tree.parent[group];
    folding.reveal(node);
    let top = Math.min(folding.revealNeighbors(node), folding.revealNeighbors(group));
    const rival = rank.conflicts.get(leaf)?.rivals[0];
    for (const clade of [mainClade, rival === undefined ? NONE : rank.nearestClade(rival, leaf)]) {
      if (clade === NONE) continue;
      folding.reveal(clade);
      top = tree.ancestor(top, clade);
    }
    return folding.focusBelow(top);
  }

  /** Some clades, each in a row of its own, and the neighbors of those in `placed`. */
  static aroundClades(rank, clades, placed = []) {
    if (!clades.length) return Folding.ofConflicts(rank); // an excerpt may have none of them
    const folding = new Folding(rank);
    let [top] = clades;
    for (const clade of clades) folding.reveal(clade);
    for (const clade of [
      ...clades,
      ...placed.map((node) => folding.revealNeighbors(node, NEIGHBORS / placed.length)),
    ]) {
      top = tree.ancestor(top, clade);
    }
    return folding.focusBelow(top);
  }

  focusBelow(node) {
    return Object.assign(this, { focused: true, top: Math.max(0, tree.parent[node]) });
  }

  /** Give a clade a row of its own. */
  reveal(node) {
    this.apart[node] = 1;
    for (let above = tree.parent[node]; above >= 0 && !this.open[above]; above = tree.parent[above]) {
      this.open[above] = 1;
    }
  }

  /** Reveal the clades nearest to a node, and return the clade that holds them all. */
  revealNeighbors(node, rows = NEIGHBORS) {
    let top = node;
    for (let room = Math.ceil(rows); room > 0 && top > 0; top = tree.parent[top]) {
      const sisters = tree.children(tree.parent[top]).filter((child) => child !== top);
      sisters.sort((a, b) => Math.abs(a - top) - Math.abs(b - top));
      for (const sister of sisters.slice(0, room)) {
        this.reveal(sister);
        const count = tree.leafCount(sister);
        if (count <= room) this.unfoldAll(sister);
        room -= count <= room ? count : 1;
      }
    }
    return top;
  }

  unfoldAll(node) {
    this.open.fill(1, node, tree.end[node]);
    this.apart.fill(1, node, tree.end[node]);
  }

  /** Open a clade, its largest parts first, into about a windowful of rows. */
  unfoldSome(node) {
    const parts = [node];
    while (parts.length < ROWS_WANTED / 2) {
      parts.sort((a, b) => tree.leafCount(a) - tree.leafCount(b));
      if (tree.isLeaf(parts.at(-1))) break;
      const largest = parts.pop();
      this.open[largest] = 1;
      for (const child of tree.children(largest)) {
        this.apart[child] = 1;
        parts.push(child);
      }
    }
  }

  unfoldRow(row) {
    if (row.nodes.length === 1) this.unfoldSome(row.nodes[0]);
    else for (const node of row.nodes) this.apart[node] = 1;
  }

  fold(node) {
    this.open.fill(0, node, tree.end[node]);
    this.apart.fill(0, node, tree.end[node]);
    this.apart[node] = 1;
  }
}
