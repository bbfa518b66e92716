// Draws the part of a layout that is in view, as SVG. Lines of one color share a path and detail
// below a pixel is dropped, so the number of elements depends on the window and not on the tree.

import { DATA } from "../data.js";
import { svg } from "../dom.js";
import { CUT, FORCED, KEPT, MIXED, NONE, TIED_CUT, tree } from "../model.js";
import { abbreviated, clamp } from "../words.js";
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
import { isDominated, runsOf, stripBlocks } from "./runs.js";

export const LEGIBLE_ROW = 10.5; // pixels; thinner rows have no label each
export const MARGIN = { left: 16, top: 10, bottom: 30 };
export const LABEL_INDENT = 30; // from the strip
const SHORTEST_WEDGE = 9;
const STRIP_WIDTH = 9;
const LARGEST_FONT = 12.5;
const SHORTEST_NAME = 100; // pixels that a name keeps beside its remark
const WIDEST_GAP = 6; // pixels of other rows that a bracket may pass over
const LONGEST_PATH = 500; // outlines; viewers refuse a path of megabytes, and skip short ones that are out of sight

/** Collects the outlines that share a style. */
class Paths extends Map {
  add(key, outline) {
    if (this.has(key)) this.get(key).push(outline);
    else this.set(key, [outline]);
  }

  toGroup(styleOf, attributes = {}) {
    const group = svg("g", attributes);
    for (const [key, outlines] of this) {
      for (let at = 0; at < outlines.length; at += LONGEST_PATH) {
        group.append(svg("path", { d: outlines.slice(at, at + LONGEST_PATH).join(""), ...styleOf(key) }));
      }
    }
    return group;
  }
}

const isCut = (row) => row.status >= TIED_CUT;

/** The room that the longest label needs, with its remark and its band's caption. */
export function widestLabel(layout, highlights) {
  const captions = [];
  for (const { low, high, count = "", caption } of highlights) {
    const width = caption ? textWidth(count + caption, LARGEST_FONT - 1.5, true) + 10 : 0;
    for (let row = low; row <= high; row++) captions[row] ||= width;
  }
  return layout.rows.reduce((widest, row) => {
    const { name, others, remark } = layout.textOf(row);
    const width = textWidth(name + others, LARGEST_FONT, isCut(row)) + textWidth(remark, LARGEST_FONT - 1);
    return Math.max(widest, width + (captions[row.row] ?? 0) + 15);
  }, 0);
}

export class Drawing {
  /**
   * `camera` has width, height, rowHeight, scroll, stretch and shift, and may have stripX.
   * `highlights` is a list of { low, high, color, count, caption }, by row.
   */
  constructor(layout, camera, highlights) {
    Object.assign(this, camera, { layout, highlights, rank: layout.rank });
    this.legible = this.rowHeight >= LEGIBLE_ROW;
    this.fontSize = Math.min(LARGEST_FONT, Math.round(this.rowHeight * 1.7) / 2);
    this.stripX ??= Math.round(this.width - Math.min(this.labelWidth(), clamp(this.width * 0.62, 230, 480)));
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
    return LABEL_INDENT + widestLabel(layout, this.highlights);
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
    const labels = this.legible ? this.rowLabels(bands) : this.brackets();
    const group = svg("g", { "font-family": FONT, fill: DATA.palette.ink });
    const shades = bands.map((band) => this.band(band));
    for (const part of [shades, branches, this.strip(), this.marks(), this.splitMarks(), labels].flat()) {
      if (part) group.append(part);
    }
    return group;
  }

  colorOf(item) {
    if (item.status >= TIED_CUT) return DATA.statuses[item.status].color;
    const { kept, marked } = this.rank.clades;
    const allCut = item.status === MIXED && item.nodes.every((node) => marked[node] && !kept[node]);
    if (allCut) return DATA.statuses[FORCED].color;
    if (item.lead >= 0 && isDominated(item)) return this.rank.hue(item.lead);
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
        const shade = isDominated(item) ? color : DATA.palette.gray;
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

  /** The column that gives each row, or row of pixels, the color of its taxon. It is as wide as that one's share. */
  strip() {
    const blocks = new Paths();
    const gap = this.legible ? 1 : 0;
    for (const { taxon, share, low, high } of stripBlocks(this.rows, Math.ceil(1 / this.rowHeight))) {
      const width = round(Math.max(1, STRIP_WIDTH * share));
      const [top, bottom] = [round(this.y(low - 0.5) + gap), round(this.y(high + 0.5) - gap)];
      blocks.add(this.rank.hue(taxon), `M${this.stripX} ${top}h${width}V${bottom}h${-width}z`);
    }
    return blocks.toGroup((fill) => ({ fill }), { class: "strip", "shape-rendering": "crispEdges" });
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

  /** A caption stands beside the first row of its band that is wholly in view. */
  rowLabels(bands) {
    const top = this.y(this.firstRow - 0.5) < 0 ? this.firstRow + 1 : this.firstRow;
    const captioned = bands.filter((band) => band.caption);
    const bandAt = new Map(captioned.map((band) => [clamp(top, band.low, band.high), band]));
    return this.rows.flatMap((row) => this.rowLabel(row, bandAt.get(row.row)));
  }

  rowLabel(row, band) {
    const { name, remark, caption } = this.fitTexts(row, band);
    const [x, y, size] = [this.stripX + LABEL_INDENT, this.y(row.row), this.fontSize];
    const fill = row.status >= CUT ? DATA.statuses[row.status].color : undefined;
    return [
      label(name, x, y, size, { fill, "font-weight": isCut(row) ? "bold" : undefined }),
      remark && label(remark, x + textWidth(name, size, isCut(row)) + 7, y, size - 1, { fill: DATA.palette.faint }),
      caption && label(caption, this.width - 6, y, size - 1.5, { "text-anchor": "end", "font-weight": "bold" }),
    ];
  }

  /** A row's name, remark and caption as they fit. Names are shortened; a count is shown whole or not at all. */
  fitTexts(row, band) {
    const { name, others, remark } = this.layout.textOf(row);
    const [size, bold] = [this.fontSize, isCut(row)];
    const whole = this.width - this.stripX - LABEL_INDENT - 6;
    const wanted = textWidth(name + others, size, bold) + textWidth(remark, size - 1) + 17;
    const caption = band && this.fitCaption(band, Math.max(whole * 0.5, whole - wanted));
    const room = whole - (caption ? textWidth(caption, size - 1.5, true) + 10 : 0);
    const besideRemark = room - 7 - textWidth(remark, size - 1);
    const taxonNames = namesOf(this.rank.taxonNames);
    if (row.leaf === NONE) {
      const othersWidth = textWidth(others, size, bold);
      const remarkFits = besideRemark - othersWidth >= Math.min(SHORTEST_NAME, textWidth(name, size, bold));
      const shown = taxonNames.fit(name, (remarkFits ? besideRemark : room) - othersWidth, size, bold);
      return { name: shown + others, remark: remarkFits ? remark : "", caption };
    }
    const nameRoom = Math.max(room * 0.62, Math.min(room, SHORTEST_NAME), besideRemark);
    const shown = this.leafNames.fit(name, nameRoom, size, bold);
    const taxon = taxonNames.fit(remark, room - 6 - textWidth(shown, size, bold), size - 1);
    const isStub = taxon.length < 8 && taxon.includes("…");
    return { name: shown, remark: isStub ? "" : taxon, caption };
  }

  fitCaption({ count = "", caption }, room) {
    const size = this.fontSize - 1.5;
    const shown = shorten(abbreviated(caption), room - textWidth(count, size, true), size, true);
    return shown && count + shown;
  }

  /** Where rows are too thin to label, name runs of kept taxa, and of cut ones beside them. */
  brackets() {
    const left = this.stripX + 42;
    const twoColumns = this.rank.cutCount > 0 && this.width - left > 280;
    const middle = twoColumns ? left + (this.width - left) * 0.52 : this.width;
    const reach = WIDEST_GAP / this.rowHeight;
    const kept = runsOf(this.rows, (row) => isDominated(row) && !isCut(row), reach);
    const cut = runsOf(this.rows, isCut, reach);
    if (!twoColumns) return this.bracketColumn([...cut, ...kept], left, this.width - left - 4);
    return [
      ...this.bracketColumn(kept, left, middle - left - 12),
      ...this.bracketColumn(cut, middle, this.width - middle - 4),
    ];
  }

  /** The largest runs that have room. */
  bracketColumn(runs, x, room) {
    const [placed, labels] = [[], []];
    for (const run of runs.sort((a, b) => b.ownLeaves - a.ownLeaves)) {
      const { taxon, low, high } = run;
      const y = (this.y(low) + this.y(high)) / 2;
      if (y < 6 || y > this.height - 6 || placed.some((other) => Math.abs(other - y) < 14)) continue;
      placed.push(y);
      const { status, count } = this.layout.describeRun(run);
      const stroke = status >= TIED_CUT ? DATA.statuses[status].color : this.rank.hue(taxon);
      const name = namesOf(this.rank.taxonNames).fit(this.rank.taxonNames[taxon], room - textWidth(count, 11.5), 11.5);
      const d = `M${x - 7} ${round(this.y(low - 0.4))}V${round(this.y(high + 0.4))}M${x - 7} ${round(y)}h4`;
      labels.push(
        svg("path", { class: "bracket", d, stroke, "stroke-width": 1.5 }),
        label(name + count, x, y, 11.5, { fill: status >= CUT ? stroke : undefined }),
      );
    }
    return labels;
  }

  band({ low, high, color, opacity = 0.13 }) {
    const top = clamp(this.y(low - 0.5), -4, this.height + 4);
    const height = Math.max(2, clamp(this.y(high + 0.5), -4, this.height + 4) - top);
    const box = { x: 0, y: round(top), width: this.width, height: round(height) };
    return svg("rect", { ...box, fill: color, "fill-opacity": opacity });
  }

  scaleBar(y = Math.min(this.height - 12, this.y(this.layout.rows.length - 0.5) + 16)) {
    const perPixel = DATA.step / this.scale;
    const power = 10 ** Math.floor(Math.log10(80 * perPixel));
    const length = [5, 2, 1].map((factor) => factor * power).find((value) => value / perPixel <= 80.1);
    const pixels = round(length / perPixel);
    const text = String(Number(length.toPrecision(1)));
    const { faint } = DATA.palette;
    const box = { x: MARGIN.left - 6, y: y - 8, width: pixels + textWidth(text, 11) + 18, height: 16 };
    return svg(
      "g",
      {},
      svg("rect", { ...box, fill: "#fff", "fill-opacity": 0.85 }),
      svg("path", { d: `M${MARGIN.left} ${y - 3}v6m0 -3h${pixels}m0 -3v6`, stroke: faint, fill: "none" }),
      label(text, MARGIN.left + pixels + 6, y, 11, { fill: faint, "font-family": FONT }),
    );
  }
}
