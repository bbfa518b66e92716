// The tree and its ranks, from the columns that data.py writes.
// Nodes are numbers in preorder, so the clade of v is v..end[v]. Nothing recurses.

import { DATA } from "./data.js";

export const KEPT = 0;
export const TIED_KEPT = 1;
export const TIED_CUT = 2;
export const CUT = 3;
export const FORCED = 4;
export const FILE_STEM = DATA.name.replace(/\..*/, "") || "tree";
export const NONE = -1;
export const MIXED = -2;

class Tree {
  constructor({ childCounts, distances, leafNames, shortened }) {
    const size = childCounts.length;
    Object.assign(this, { size, childCounts, distances, leafNames, shortened: new Set(shortened) });
    this.parent = new Int32Array(size).fill(NONE);
    this.leavesBefore = new Int32Array(size + 1);
    this.leafNodes = new Int32Array(leafNames.length);
    const vacancies = []; // a node stands here once for each child that is still to come
    for (let node = 0, leaves = 0; node < size; node++) {
      if (node) this.parent[node] = vacancies.pop();
      for (let child = 0; child < childCounts[node]; child++) vacancies.push(node);
      if (this.isLeaf(node)) this.leafNodes[leaves++] = node;
      this.leavesBefore[node + 1] = leaves;
    }
    this.end = new Int32Array(size);
    for (let node = size - 1; node >= 0; node--) {
      this.end[node] ||= node + 1;
      if (node) this.end[this.parent[node]] ||= this.end[node];
    }
  }

  isLeaf(node) {
    return this.childCounts[node] === 0;
  }

  /** The leaves of a clade are first..last, without the last. */
  leafRange(node) {
    return [this.leavesBefore[node], this.leavesBefore[this.end[node]]];
  }

  leafCount(node) {
    return this.leavesBefore[this.end[node]] - this.leavesBefore[node];
  }

  holds(clade, node) {
    return clade <= node && node < this.end[clade];
  }

  /** The lowest node whose clade holds both. */
  ancestor(node, other) {
    while (!this.holds(node, other)) node = this.parent[node];
    return node;
  }

  children(node) {
    const children = [];
    for (let child = node + 1; child < this.end[node]; child = this.end[child]) children.push(child);
    return children;
  }
}

export const tree = new Tree(DATA);
export const protectedLeaves = new Set(DATA.protected);

function expandRuns(runs, size) {
  const values = new Int32Array(size);
  for (let run = 0, at = 0; run < runs.length; run += 2) {
    values.fill(runs[run], at, (at += runs[run + 1]));
  }
  return values;
}

/** What two sets of leaves have in common: one value, NONE if both are empty, or MIXED. */
export function shared(a, b) {
  if (a === NONE) return b;
  return b === NONE || a === b ? a : MIXED;
}

class Rank {
  constructor({ parts, paint, ...data }) {
    Object.assign(this, data, { runs: { parts, paint } });
    this.colors = expandRuns(data.colors, tree.leafNodes.length);
    this.status = new Uint8Array(tree.leafNodes.length);
    this.conflicts = new Map();
    for (const [at, [leaf, status, rivals]] of data.conflicts.entries()) {
      this.status[leaf] = status;
      this.conflicts.set(leaf, { leaf, status, rivals, share: data.shares[at] ?? undefined });
    }
  }

  /** By leaf; 0 unless it is split off. */
  get parts() {
    return (this.expandedParts ??= expandRuns(this.runs.parts, tree.leafNodes.length));
  }

  /** By node, the kept taxon whose color its branch has. */
  get paint() {
    return (this.expandedPaint ??= expandRuns(this.runs.paint, tree.size));
  }

  /** By node, over its labeled leaves. Worked out when the rank is first shown. */
  get clades() {
    return (this.summed ??= this.sumClades());
  }

  sumClades() {
    const filled = (value) => new Int32Array(tree.size).fill(value);
    const [taxon, status, keptTaxon, part] = [filled(NONE), filled(NONE), filled(NONE), filled(NONE)];
    const [labeled, kept, marked] = Array.from({ length: 3 }, () => new Int32Array(tree.size));
    const { colors, parts } = this;
    for (let leaf = 0; leaf < colors.length; leaf++) {
      if (colors[leaf] === NONE) continue;
      const node = tree.leafNodes[leaf];
      taxon[node] = colors[leaf];
      status[node] = this.status[leaf];
      part[node] = parts[leaf];
      labeled[node] = 1;
      marked[node] = this.status[leaf] > KEPT ? 1 : 0;
      kept[node] = this.status[leaf] < TIED_CUT ? 1 : 0;
      if (kept[node]) keptTaxon[node] = taxon[node];
    }
    for (let node = tree.size - 1; node > 0; node--) {
      const above = tree.parent[node];
      taxon[above] = shared(taxon[above], taxon[node]);
      status[above] = shared(status[above], status[node]);
      keptTaxon[above] = shared(keptTaxon[above], keptTaxon[node]);
      part[above] = shared(part[above], part[node]);
      labeled[above] += labeled[node];
      kept[above] += kept[node];
      marked[above] += marked[node];
    }
    return { taxon, status, keptTaxon, part, labeled, kept, marked };
  }

  /** The clade with the most kept leaves of a taxon and none of another or of a further part, or NONE. */
  mainClade(taxon) {
    const { keptTaxon, kept, part } = this.clades;
    let best = NONE;
    for (let node = tree.size - 1; node >= 0; node--) {
      if (keptTaxon[node] !== taxon || (this.taxonSplits[taxon] && part[node] !== 0)) continue;
      if (best === NONE || kept[node] > kept[best]) best = node;
    }
    return best;
  }

  /** How many leaves each taxon has in some clades. */
  census(nodes) {
    const sizes = new Map();
    for (const node of nodes) {
      const [first, last] = tree.leafRange(node);
      for (let leaf = first; leaf < last; leaf++) {
        const taxon = this.colors[leaf];
        if (taxon !== NONE) sizes.set(taxon, (sizes.get(taxon) ?? 0) + 1);
      }
    }
    return sizes;
  }

  /** The clade of a taxon's kept leaves that branches off nearest to a leaf, or NONE. */
  nearestClade(taxon, leaf) {
    const keeps = (color, other) => color === taxon && this.status[other] < TIED_CUT;
    const before = this.colors.findLastIndex((color, other) => other < leaf && keeps(color, other));
    const after = this.colors.findIndex((color, other) => other > leaf && keeps(color, other));
    const candidates = [before, after].filter((other) => other >= 0).map((other) => tree.leafNodes[other]);
    const node = tree.leafNodes[leaf];
    let [clade] = candidates.sort((a, b) => tree.ancestor(node, b) - tree.ancestor(node, a));
    if (clade === undefined) return NONE;
    while (this.clades.taxon[tree.parent[clade]] === taxon) clade = tree.parent[clade];
    return clade;
  }

  hue(taxon) {
    return taxon < 0 ? DATA.palette.gray : DATA.palette.hues[this.hues[taxon]];
  }

  taxonOf(leaf) {
    return this.taxonNames[this.colors[leaf]] ?? "";
  }
}

export const ranks = DATA.ranks.map((data) => new Rank(data));
