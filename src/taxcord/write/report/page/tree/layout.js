// The folded tree as items with positions: x in the tree's own steps, y in rows.
//
// An item is a fork or a row. A row is a leaf, a folded clade, or a bundle: folded clades that
// branch off one path in turn. Bundles keep ladders and large polytomies short.

import { CUT, FORCED, KEPT, MIXED, NONE, shared, TIED_CUT, tree } from "../model.js";
import { counted, leavesText, percent, thousands } from "../words.js";

export function sharedBy(nodes, values) {
  let value = NONE;
  for (const node of nodes) value = shared(value, values[node]);
  return value;
}

/** How many leaves of some rows pass a test. */
export function countIn(rows, passes) {
  let count = 0;
  for (const { nodes } of rows) {
    for (const node of nodes) {
      const [first, last] = tree.leafRange(node);
      for (let leaf = first; leaf < last; leaf++) if (passes(leaf)) count++;
    }
  }
  return count;
}

const sumOver = (nodes, values) => nodes.reduce((sum, node) => sum + values[node], 0);

export class Layout {
  constructor(folding) {
    this.folding = folding;
    this.rank = folding.rank;
    this.items = []; // in preorder
    this.rows = [];
    const todo = [this.newItem([folding.top], null)];
    while (todo.length) {
      const item = todo.pop();
      this.items.push(item);
      if (item.nodes.length === 1 && this.isOpen(item.nodes[0])) {
        const parts = this.partsOf(item.nodes[0]);
        for (let at = parts.length - 1; at >= 0; at--) todo.push(this.newItem(parts[at], item));
      } else {
        item.row = item.y = item.low = item.high = this.rows.length;
        this.rows.push(item);
        this.countLeaves(item);
      }
    }
    this.centerForks();
    this.joinSisters();
  }

  newItem(nodes, above) {
    const { taxon, status, part } = this.rank.clades;
    return {
      nodes,
      above,
      taxon: sharedBy(nodes, taxon),
      size: 0, // a row's leaves
      lead: NONE, // the taxon that has most of them
      leadCount: 0,
      taxonCount: 0,
      status: sharedBy(nodes, status),
      part: sharedBy(nodes, part),
      leaf: nodes.length === 1 && tree.isLeaf(nodes[0]) ? tree.leavesBefore[nodes[0]] : NONE,
      row: NONE,
      x: 0,
      farX: 0, // where a wedge ends
      y: 0,
      fromY: 0, // where its branch leaves the fork's upright
      lastJoined: null,
      firstY: Infinity, // of the children
      lastY: -Infinity,
      height: 0, // the most forks on a way down to a row
      low: Infinity, // the rows below
      high: -Infinity,
      text: null,
    };
  }

  countLeaves(row) {
    for (const node of row.nodes) row.size += tree.leafCount(node);
    if (row.taxon === MIXED) {
      const sizes = this.rank.census(row.nodes);
      [row.lead, row.leadCount] = [...sizes].reduce((most, entry) => (entry[1] > most[1] ? entry : most));
      row.taxonCount = sizes.size;
    } else if (row.taxon !== NONE) {
      row.lead = row.taxon;
      row.leadCount = sumOver(row.nodes, this.rank.clades.labeled);
      row.taxonCount = 1;
    }
  }

  isOpen(node) {
    return this.folding.open[node] === 1 && !tree.isLeaf(node);
  }

  /** Clades of one kind may share a bundle. NONE goes with any kind, and undefined with none. */
  kindOf(node) {
    const { taxon, marked } = this.rank.clades;
    if (this.isOpen(node) || this.folding.apart[node]) return undefined;
    if (this.folding.focused) return 0;
    return marked[node] || taxon[node] === MIXED ? undefined : taxon[node];
  }

  /** The children of a fork, each as a list of clades. */
  partsOf(node) {
    const children = tree.children(node);
    if (children.every((child) => this.kindOf(child) === undefined)) return children.map((child) => [child]);
    const parts = [];
    const bundles = new Map();
    for (const child of children) {
      const kind = this.kindOf(child);
      if (bundles.has(kind)) bundles.get(kind).push(child);
      else parts.push([child]);
      if (kind !== undefined && !bundles.has(kind)) bundles.set(kind, parts.at(-1));
    }
    if (parts.length === 2 && bundles.size === 1) {
      const [[kind, bundle]] = bundles;
      this.followPath(
        parts.find((part) => part !== bundle),
        bundle,
        kind,
      );
    }
    return parts;
  }

  /** Move `path` down for as long as all that branches off it can join the bundle. */
  followPath(path, bundle, kind) {
    while (this.isOpen(path[0])) {
      const children = tree.children(path[0]);
      const onward = children.filter((child) => this.kindOf(child) === undefined);
      // The fork right above a row stays, so that the row keeps its true sister.
      if (onward.length !== 1 || !this.isOpen(onward[0])) return;
      const sides = children.filter((child) => child !== onward[0]);
      kind = sides.reduce((value, side) => shared(value, this.kindOf(side)), kind);
      if (kind === MIXED) return;
      for (const side of sides) bundle.push(side);
      path[0] = onward[0];
    }
  }

  centerForks() {
    for (let at = this.items.length - 1; at >= 0; at--) {
      const item = this.items[at];
      if (item.row === NONE) item.y = (item.firstY + item.lastY) / 2;
      const { above } = item;
      if (!above) continue;
      above.firstY = Math.min(above.firstY, item.y);
      above.lastY = Math.max(above.lastY, item.y);
      above.height = Math.max(above.height, item.height + 1);
      above.low = Math.min(above.low, item.low);
      above.high = Math.max(above.high, item.high);
    }
  }

  /** Each child draws only its own piece of the upright, so that no color hides another. */
  joinSisters() {
    for (const item of this.items) {
      const middle = item.above?.y ?? item.y;
      const elder = item.above?.lastJoined;
      item.fromY = elder && item.y > middle ? Math.max(elder.y, middle) : middle;
      if (elder && item.y < middle) elder.fromY = item.y;
      if (item.above) item.above.lastJoined = item;
    }
  }

  /** Set each x, from 0 to `width`. */
  place(withLengths) {
    if (withLengths) this.placeByLength();
    else this.placeByRows();
    this.withLengths = withLengths;
    this.width = this.rows.reduce((most, row) => Math.max(most, row.farX), 0) || 1;
    return this;
  }

  /** A wedge reaches as far as its leaves do on average. */
  placeByLength() {
    const { distances, leafNodes } = tree;
    const origin = distances[this.folding.top];
    for (const item of this.items) {
      const bundled = item.nodes.length > 1;
      item.x = item.farX = bundled ? item.above.x : distances[item.nodes[0]] - origin;
      if (item.row === NONE) continue;
      let [sum, count] = [0, 0];
      for (const node of item.nodes) {
        const [first, last] = tree.leafRange(node);
        for (let leaf = first; leaf < last; leaf++) sum += distances[leafNodes[leaf]];
        count += last - first;
      }
      item.farX = sum / count - origin;
    }
  }

  /** Tips line up. A fork stands back by its height, which spreads ladders, and by its size. */
  placeByRows() {
    const [root] = this.items;
    const reach = (height, rows) => height / (root.height || 1) + Math.sqrt((rows - 1) / this.rows.length);
    for (const item of this.items) {
      item.farX = 2;
      if (item.row === NONE) item.x = 2 - reach(item.height, item.high - item.low + 1);
      else if (item.nodes.length > 1) item.x = item.above.x;
      else item.x = item.leaf === NONE ? 2 - reach(0.7, 1.5) : 2;
    }
  }

  isShortened(item) {
    return this.withLengths && item.above && item.nodes.length === 1 && tree.shortened.has(item.nodes[0]);
  }

  /** The row that shows a node, or the first row of its clade. */
  rowOf(node) {
    return (
      this.rows.find((row) => row.nodes.some((clade) => tree.holds(clade, node))) ??
      this.rows.find((row) => tree.holds(node, row.nodes[0]))
    );
  }

  /** A row's `name`, a count of the `others` among its taxa, and the `remark` that follows them. */
  textOf(row) {
    if (row.leaf !== NONE) return { name: tree.leafNames[row.leaf], others: "", remark: this.rank.taxonOf(row.leaf) };
    return (row.text ??= this.describe(row));
  }

  isSplitOff(row) {
    return row.part > 0 && row.taxon >= 0;
  }

  describe({ nodes, size, lead, taxonCount, status }) {
    const labeled = sumOver(nodes, this.rank.clades.labeled);
    const cut = labeled - sumOver(nodes, this.rank.clades.kept);
    const others = taxonCount > 1 ? ` + ${counted(taxonCount - 1, "taxon", "taxa")}` : "";
    // Where all leaves are alike, the row's mark says that they are cut.
    const cutText = cut && (cut < size || status === MIXED) ? ` (${thousands(cut)} cut)` : "";
    const unlabeledText = labeled && labeled < size ? ` + ${thousands(size - labeled)} unlabeled` : "";
    const cladesText = nodes.length > 1 && !others ? ` in ${thousands(nodes.length)} clades` : "";
    const remark = leavesText(labeled || size) + (cutText + unlabeledText || cladesText);
    return { name: this.rank.taxonNames[lead] ?? "unlabeled", others, remark };
  }

  /** The `count` after the name of a run's taxon: its cut leaves, with their mildest `status`, or else its share. */
  describeRun({ taxon, low, high, firstLeaf, endLeaf }) {
    const rows = this.rows.slice(low, high + 1);
    const { colors, status } = this.rank;
    const countOwn = (mildest) => countIn(rows, (leaf) => colors[leaf] === taxon && status[leaf] >= mildest);
    if (rows[0].status < TIED_CUT) {
      const share = countOwn(KEPT) / (endLeaf - firstLeaf);
      return { status: KEPT, count: share < 1 ? ` · ${percent(share)}` : "" };
    }
    const cut = countOwn(TIED_CUT);
    const mildest = [FORCED, CUT, TIED_CUT].find((one) => countOwn(one) === cut);
    return { status: mildest, count: ` · ${thousands(cut)} cut` };
  }
}
