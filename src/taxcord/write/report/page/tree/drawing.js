// Draws the part of a layout that is in view, as SVG. Lines of one color share a path and detail
// below a pixel is dropped, so the number of elements depends on the window and not on the tree.

import { DATA } from "../data.js";
import { svg } from "../dom.js";
import { CUT, FORCED, KEPT, MIXED, NONE, TIED_CUT, tree } from "../model.js";
import { clamp, thousands } from "../words.js";
import {
  breakPath,
  bundlePath,
  label,
  markPath,
  markStyle,
  round,
  SPLIT_STYLE,
  splitPath,
  wedgePath,
  wedgeStyle,
} from "./marks.js";
import { FONT, Names, namesOf, shorten, textWidth } from "./names.js";

export const LEGIBLE_ROW = 10.5; // pixels; thinner rows have no label each
export const MARGIN = { left: 16, top: 10, bottom: 30 };
const SHORTEST_WEDGE = 9;

/** Collects the outlines that share a style. */
class Paths extends Map {
  add(key, outline) {
    this.set(key, (this.get(key) ?? "") + outline);
  }

  toGroup(styleOf, attributes = {}) {
    return svg("g", attributes, ...[...this].map(([key, d]) => svg("path", { d, ...styleOf(key) })));
  }
}

export class Drawing {
  /**
   * `camera` has width, height, rowHeight, scroll, stretch and shift.
   * `highlights` is a list of { low, high, color, caption }, by row.
   */
  constructor(layout, camera, highlights) {
    Object.assign(this, camera, { layout, highlights, rank: layout.rank });
    this.legible = this.rowHeight >= LEGIBLE_ROW;
    this.fontSize = Math.min(12.5, Math.round(this.rowHeight * 1.7) / 2);
    this.stripX = Math.round(this.width - Math.min(this.labelWidth(), clamp(this.width * 0.58, 230, 480)));
    this.treeWidth = this.stripX - MARGIN.left - SHORTEST_WEDGE - 8;
    this.scale = (this.treeWidth * this.stretch) / layout.width;
    this.firstRow = Math.max(0, this.rowAt(0));
    this.lastRow = Math.min(layout.rows.length - 1, this.rowAt(this.height));
    this.rows = layout.rows.slice(this.firstRow, this.lastRow + 1);
    const leaves = this.legible ? this.rows.filter((row) => row.leaf !== NONE) : [];
    this.leafNames = new Names(leaves.map((row) => tree.leafNames[row.leaf]));
    this.forks = []; // those drawn, for finding the one under the pointer
  }

  /** The room that the labels need. Those of a long layout are not measured. */
  labelWidth() {
    const { layout } = this;
    if (!this.legible || layout.rows.length > 100) return Infinity;
    const widths = layout.rows.map((row) => textWidth(layout.textOf(row).join("  "), 12.5, true));
    const captions = this.highlights.map(({ caption }) => (caption ? textWidth(caption, 11, true) : 0));
    return Math.max(...widths) + Math.max(0, ...captions) + 45;
  }

  x(position) {
    return MARGIN.left + position * this.scale - this.shift * this.treeWidth;
  }

  y(row) {
    return MARGIN.top + (row + 0.5) * this.rowHeight - this.scroll;
  }

  rowAt(y) {
    return Math.floor((y + this.scroll - MARGIN.top) / this.rowHeight);
  }

  forkAt(x, y) {
    return this.forks.find((fork) => Math.hypot(this.x(fork.x) - x, this.y(fork.y) - y) < 6);
  }

  toGroup() {
    const bands = this.highlights.filter(({ low, high }) => high >= this.firstRow && low <= this.lastRow);
    // An inner svg element clips the branches when they are stretched.
    const branches = svg("svg", { width: this.stripX - 3, height: this.height }, ...this.branches());
    return svg(
      "g",
      { "font-family": FONT, fill: DATA.palette.ink },
      ...bands.map((band) => this.band(band)),
      branches,
      this.strip(),
      this.marks(),
      this.splitMarks(),
      ...(this.legible ? this.rows.map((row) => this.rowLabel(row)) : this.stretchLabels()),
      this.layout.withLengths && this.scaleBar(),
    );
  }

  colorOf(item) {
    if (item.status >= TIED_CUT) return DATA.statuses[item.status].color;
    const { kept, marked } = this.rank.clades;
    const allCut = item.status === MIXED && item.nodes.every((node) => marked[node] && !kept[node]);
    if (allCut) return DATA.statuses[FORCED].color;
    if (item.lead >= 0) return this.rank.hue(item.lead);
    return this.rank.hue(item.nodes.length > 1 ? NONE : this.rank.paint[item.nodes[0]]);
  }

  branches() {
    const [lines, wedges, guides] = [new Paths(), new Paths(), new Paths()];
    const inWindow = (row) => round(clamp(this.y(row), -2, this.height + 2));
    const lastDrawn = new Map();
    for (const item of this.layout.items) {
      const { above, fromY } = item;
      if (Math.max(item.y, fromY) < this.firstRow - 1 || Math.min(item.y, fromY) > this.lastRow + 1) continue;
      const color = this.colorOf(item);
      const [startX, x, y] = [above ? this.x(above.x) : this.x(0) - 8, this.x(item.x), inWindow(item.y)];
      const plain = item.nodes.length === 1 && item.leaf === NONE && item.row === NONE;
      const endX = plain ? x : this.x(item.farX);
      if (this.rowHeight < 1) {
        if (this.isHidden(lastDrawn, color, startX, endX, y, inWindow(fromY))) continue;
      }
      const wedged = !plain && item.leaf === NONE && this.rowHeight >= 3;
      lines.add(color, `M${round(startX)} ${inWindow(fromY)}V${y}H${round(wedged ? x : endX)}`);
      if (this.layout.isShortened(item)) lines.add(color, breakPath((startX + x) / 2, this.y(item.y)));
      if (plain && this.legible) this.forks.push(item);
      if (plain || item.y < this.firstRow || item.y > this.lastRow) continue;
      const tipX = wedged ? Math.max(endX, x + SHORTEST_WEDGE) : endX;
      if (wedged) {
        const outline = item.nodes.length > 1 ? bundlePath : wedgePath;
        const shade = item.lead === MIXED && DATA.palette.hues.includes(color) ? DATA.palette.gray : color;
        wedges.add(shade, outline(x, tipX, this.y(item.y), Math.min(8, this.rowHeight * 0.4)));
      }
      if (this.legible) guides.add("#dfe3e8", `M${round(tipX + 3)} ${y}H${this.stripX}`);
    }
    const width = round(clamp(0.8 + this.rowHeight / 12, 0.9, 1.7));
    return [
      guides.toGroup((stroke) => ({ stroke, "stroke-dasharray": "1 3" })),
      this.grayFirst(lines).toGroup((stroke) => ({ stroke }), { fill: "none", "stroke-width": width }),
      wedges.toGroup(wedgeStyle),
    ];
  }

  /** Whether a line would fall on others of its color in the same row of pixels. */
  isHidden(lastDrawn, color, startX, endX, y, fromY) {
    if (Math.abs(y - fromY) >= 1) return false;
    const last = lastDrawn.get(color);
    if (last?.y === Math.round(y) && startX >= last.startX && startX <= last.endX + 1) {
      if (endX <= last.endX + 1) return true;
      last.endX = endX;
    } else {
      lastDrawn.set(color, { y: Math.round(y), startX, endX });
    }
    return false;
  }

  /** Gray lies under the taxa, and conflicts lie on top. */
  grayFirst(lines) {
    const order = [DATA.palette.gray, ...DATA.palette.hues];
    const level = (color) => (order.includes(color) ? order.indexOf(color) : order.length);
    return new Paths([...lines].sort(([a], [b]) => level(a) - level(b)));
  }

  /** Runs of one taxon among the rows that `counts`, with at most `reach` from row to row. */
  stretches(counts, reach = Infinity) {
    const { kept, marked } = this.rank.clades;
    const runs = [];
    for (const row of this.rows.filter(counts)) {
      let run = runs.at(-1);
      if (run?.taxon !== row.lead || row.row - run.high > reach) {
        runs.push((run = { taxon: row.lead, low: row.row, size: 0, status: KEPT }));
      }
      run.high = row.row;
      run.status = Math.max(run.status, row.status);
      for (const node of row.nodes) run.size += kept[node] || marked[node];
    }
    return runs.filter((run) => run.taxon >= 0);
  }

  /** The column that gives each row the color of its label. */
  strip() {
    const blocks = new Paths();
    const gap = this.legible ? 1 : 0;
    const seen = (row) => this.rowHeight >= 1 || (row.lead >= 0 && row.status < TIED_CUT);
    let drawnTo = -Infinity;
    for (const { taxon, low, high } of this.stretches(seen)) {
      // A run that is too thin to see gives its room to the next.
      const top = this.y(low - 0.5) - drawnTo < 0.8 ? drawnTo : this.y(low - 0.5);
      const bottom = this.y(high + 0.5);
      if (bottom - top >= 0.6) {
        blocks.add(this.rank.hue(taxon), `M${this.stripX} ${round(top + gap)}h9V${round(bottom - gap)}h-9z`);
      }
      drawnTo = bottom - top >= 0.6 ? bottom : top;
    }
    return blocks.toGroup((fill) => ({ fill }));
  }

  /** Crowded marks are small, in a column for forced leaves and one for tied ones. */
  marks() {
    const outlines = new Paths();
    const radius = round(clamp(this.rowHeight * 0.35, 1.6, 3.6));
    const lastY = [];
    for (const { status, row } of this.rows) {
      const y = this.y(row);
      if (status <= KEPT || y - lastY[status] < 1) continue;
      lastY[status] = y;
      const column = this.legible ? 20 : status >= CUT ? 17 : 26;
      outlines.add(status, markPath(status, this.stripX + column, y, radius));
    }
    return outlines.toGroup(markStyle);
  }

  splitMarks() {
    const half = round(clamp(this.rowHeight * 0.35, 1.6, 3.6));
    const rows = this.rows.filter((row) => row.status <= KEPT && this.layout.isSplitOff(row));
    const heights = new Set(rows.map((row) => Math.round(this.y(row.row))));
    const squares = [...heights].map((y) => splitPath(this.stripX + (this.legible ? 20 : 22), y, half));
    return heights.size > 0 && svg("path", { d: squares.join(""), ...SPLIT_STYLE });
  }

  rowLabel(row) {
    const [name, remark, others = ""] = this.layout.textOf(row);
    const [x, y, size] = [this.stripX + 30, this.y(row.row), this.fontSize];
    const band = this.highlights.find(({ caption, low }) => caption && row.row === low);
    const caption = band && shorten(band.caption, (this.width - x) * 0.45, size - 1.5, true);
    const room = this.width - x - 6 - (caption ? textWidth(caption, size - 1.5, true) + 10 : 0);
    const bold = row.status >= TIED_CUT;
    // A leaf's taxon is worth room from its name. A count is shown whole or not at all.
    const remarkWidth = textWidth(remark, size - 1);
    const nameRoom =
      row.leaf === NONE
        ? room - textWidth(others, size, bold)
        : Math.max(room * 0.62, Math.min(room, 110), room - 7 - remarkWidth);
    const taxonNames = namesOf(this.rank.taxonNames);
    const names = row.leaf === NONE ? taxonNames : this.leafNames;
    const shown = names.fit(name, nameRoom, size, bold) + others;
    const remarkX = x + textWidth(shown, size, bold) + 7;
    const remarkRoom = x + room - remarkX + 1;
    const shownRemark =
      row.leaf === NONE && remarkWidth > remarkRoom ? "" : taxonNames.fit(remark, remarkRoom, size - 1);
    const isStub = shownRemark.length < 8 && shownRemark.includes("…");
    const fill = row.status >= CUT ? DATA.statuses[row.status].color : undefined;
    return svg(
      "g",
      {},
      label(shown, x, y, size, { fill, "font-weight": bold ? "bold" : undefined }),
      !isStub && label(shownRemark, remarkX, y, size - 1, { fill: DATA.palette.faint }),
      caption && label(caption, this.width - 6, y, size - 1.5, { "text-anchor": "end", "font-weight": "bold" }),
    );
  }

  /** Where rows are too thin to label, name stretches of kept taxa, and of cut ones beside them. */
  stretchLabels() {
    const left = this.stripX + 42;
    const twoColumns = this.rank.cutCount > 0 && this.width - left > 280;
    const middle = twoColumns ? left + (this.width - left) * 0.47 : this.width;
    const kept = this.stretches((row) => row.lead >= 0 && row.status < TIED_CUT);
    const cut = this.stretches((row) => row.status >= TIED_CUT, 3);
    if (!twoColumns) return this.labelColumn([...cut, ...kept], left, this.width - left - 4);
    return [
      ...this.labelColumn(kept, left, middle - left - 12),
      ...this.labelColumn(cut, middle, this.width - middle - 4),
    ];
  }

  /** The largest stretches that have room. */
  labelColumn(runs, x, room) {
    const [placed, labels] = [[], []];
    for (const { taxon, low, high, size, status } of runs.sort((a, b) => b.size - a.size)) {
      const y = (this.y(low) + this.y(high)) / 2;
      if (y < 6 || y > this.height - 6 || placed.some((other) => Math.abs(other - y) < 14)) continue;
      placed.push(y);
      const isCut = status >= TIED_CUT;
      const stroke = isCut ? DATA.statuses[status].color : this.rank.hue(taxon);
      const count = isCut ? ` · ${thousands(size)} cut` : "";
      const name = namesOf(this.rank.taxonNames).fit(this.rank.taxonNames[taxon], room - textWidth(count, 11.5), 11.5);
      const d = `M${x - 7} ${round(this.y(low - 0.4))}V${round(this.y(high + 0.4))}M${x - 7} ${round(y)}h4`;
      labels.push(
        svg("path", { d, stroke, "stroke-width": 1.5 }),
        label(name + count, x, y, 11.5, { fill: status >= CUT ? stroke : undefined }),
      );
    }
    return labels;
  }

  band({ low, high, color }) {
    const top = clamp(this.y(low - 0.5), -4, this.height + 4);
    const height = Math.max(2, clamp(this.y(high + 0.5), -4, this.height + 4) - top);
    const box = { x: 0, y: round(top), width: this.width, height: round(height) };
    return svg("rect", { ...box, fill: color, "fill-opacity": 0.13 });
  }

  scaleBar() {
    const perPixel = DATA.step / this.scale;
    const power = 10 ** Math.floor(Math.log10(80 * perPixel));
    const length = [5, 2, 1].map((factor) => factor * power).find((value) => value / perPixel <= 80.1);
    const pixels = round(length / perPixel);
    const y = Math.min(this.height - 12, this.y(this.layout.rows.length - 0.5) + 16);
    const text = String(Number(length.toPrecision(1)));
    const { faint } = DATA.palette;
    const box = { x: MARGIN.left - 6, y: y - 8, width: pixels + textWidth(text, 11) + 18, height: 16 };
    return svg(
      "g",
      {},
      svg("rect", { ...box, fill: "#fff", "fill-opacity": 0.85 }),
      svg("path", { d: `M${MARGIN.left} ${y - 3}v6m0 -3h${pixels}m0 -3v6`, stroke: faint, fill: "none" }),
      label(text, MARGIN.left + pixels + 6, y, 11, { fill: faint }),
    );
  }
}
