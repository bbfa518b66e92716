// The shapes and text that the tree, its legend and the table share.

import { DATA } from "../data.js";
import { html, svg } from "../dom.js";
import { CUT, FORCED, NONE, TIED_CUT, TIED_KEPT } from "../model.js";
import { FONT, textWidth, visible } from "./names.js";

export const round = (value) => Math.round(value * 10) / 10;

export function label(text, x, y, size, attributes = {}) {
  return svg("text", { x: round(x), y: round(y + size * 0.35), "font-size": size, ...attributes }, visible(text));
}

/** A disc for a forced or cut leaf, and a diamond for a tied one, which is hollow if it is kept. */
export function markPath(status, x, y, radius) {
  if (status >= CUT) {
    const arc = (across) => `a${radius} ${radius} 0 1 0 ${across} 0`;
    return `M${round(x - radius)} ${round(y)}${arc(2 * radius)}${arc(-2 * radius)}`;
  }
  const reach = round(radius * 1.15);
  return `M${round(x - reach)} ${round(y)}l${reach} ${-reach} ${reach} ${reach} ${-reach} ${reach}z`;
}

export function markStyle(status) {
  const { color } = DATA.statuses[status];
  return { fill: status === TIED_KEPT ? "#fff" : color, stroke: color, "stroke-width": 1.2 };
}

const mark = (status, x, y) => svg("path", { d: markPath(status, x, y, 3.6), ...markStyle(status) });

export function markIcon(status) {
  return svg("svg", { class: "mark", viewBox: "0 0 12 12", "aria-hidden": true }, mark(status, 6, 6));
}

export function swatch(rank, taxon) {
  return html("span", { class: "swatch", style: `background: ${rank.hue(taxon)}` });
}

/** A square for a part that is split off its taxon. */
export const SPLIT_STYLE = { fill: "#633a96" };
export const splitPath = (x, y, half) => `M${round(x - half)} ${round(y - half)}h${2 * half}v${2 * half}h${-2 * half}z`;

export const wedgePath = (x, farX, y, half) =>
  `M${round(x)} ${round(y)}L${round(farX)} ${round(y - half)}v${round(2 * half)}z`;

/** A bundle is blunt, because its clades have no ancestor to themselves. */
export const bundlePath = (x, farX, y, half) =>
  `M${round(x)} ${round(y - half * 0.55)}H${round(farX)}v${round(half * 1.1)}H${round(x)}z`;

/** Two strokes across a branch that is drawn shorter than it is. */
export const breakPath = (x, y) => `M${round(x - 3.5)} ${round(y + 4)}l3 -8m4 0l-3 8`;

export const wedgeStyle = (color) => ({ fill: color, "fill-opacity": 0.45, stroke: color, "stroke-linejoin": "round" });

/** The key to the marks in use, wrapped to a width: its elements and its height. */
export function drawLegend(layout, width) {
  const present = new Set([...layout.rank.conflicts.values()].map((conflict) => conflict.status));
  const entries = [FORCED, CUT, TIED_CUT, TIED_KEPT]
    .filter((status) => present.has(status))
    .map((status) => [DATA.statuses[status].meaning, (x, y) => mark(status, x + 6, y)]);
  if (layout.rank.splitCount) {
    entries.push(["split off its taxon", (x, y) => svg("path", { d: splitPath(x + 6, y, 3.6), ...SPLIT_STYLE })]);
  }
  const shape = (path) => (x, y) => svg("path", { d: path(x, x + 12, y, 5), ...wedgeStyle(DATA.palette.gray) });
  if (layout.rows.some((row) => row.leaf === NONE)) entries.push(["folded clade", shape(wedgePath)]);
  if (layout.rows.some((row) => row.nodes.length > 1)) {
    entries.push(["several clades along a path", shape(bundlePath)]);
  }
  if (layout.rows.some((row) => row.leadCount > 0 && row.leadCount < row.size)) {
    const sliver = (x, y) => svg("path", { d: `M${x + 4} ${y - 6}h4v12h-4z`, fill: DATA.palette.gray });
    entries.push(["taxon's share", sliver]);
  }
  if (layout.withLengths && layout.items.some((item) => layout.isShortened(item))) {
    entries.push(["shortened branch", (x, y) => svg("path", { d: breakPath(x + 6, y), stroke: DATA.palette.ink })]);
  }
  const group = svg("g", { "font-family": FONT, fill: DATA.palette.faint });
  let [x, y] = [14, 15];
  for (const [text, draw] of entries) {
    const needed = 17 + textWidth(text, 11);
    if (x > 14 && x + needed > width - 8) [x, y] = [14, y + 17];
    group.append(draw(x, y), label(text, x + 17, y, 11));
    x += needed + 16;
  }
  return { group, height: y + 15, words: entries.map(([text]) => text).join("; ") };
}
