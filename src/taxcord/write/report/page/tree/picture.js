// A whole layout as an SVG file that stands alone, with every row named in full.

import { DATA } from "../data.js";
import { svg } from "../dom.js";
import { clamp } from "../words.js";
import { Drawing, LABEL_INDENT, MARGIN, widestLabel } from "./drawing.js";
import { drawLegend, label } from "./marks.js";
import { FONT, wrap } from "./names.js";

const ROW_HEIGHT = 15;
const SCALE_HEIGHT = 20;

class WholeDrawing extends Drawing {
  constructor(layout, highlights) {
    const rows = layout.rows.length;
    const stripX = Math.round(clamp(25 * Math.sqrt(rows), 360, 1600)); // more rows come with more forks in a line
    const camera = {
      // A viewer's font may be a little wider than the one measured.
      width: Math.ceil(stripX + LABEL_INDENT + 1.05 * widestLabel(layout, highlights)),
      height: rows * ROW_HEIGHT + 2 * MARGIN.top,
      rowHeight: ROW_HEIGHT,
      scroll: 0,
      stretch: 1,
      shift: 0,
      stripX,
    };
    super(layout, camera, highlights);
  }

  fitTexts(row, band) {
    const { name, others, remark } = this.layout.textOf(row);
    return { name: name + others, remark, caption: band && (band.count ?? "") + band.caption };
  }
}

/** The key and the scale stand above the tree, which may be many pages long. */
export function pictureOf(layout, highlights, title, subtitle) {
  const drawing = new WholeDrawing(layout, highlights);
  const { width } = drawing;
  const parts = [];
  let height = 8;
  const stack = (element, itsHeight) => {
    parts.push(svg("g", { transform: `translate(0 ${height})` }, element));
    height += itsHeight;
  };
  const write = (text, size, bold) => {
    for (const line of wrap(text, 0.95 * (width - 2 * MARGIN.left), size, bold)) {
      stack(label(line, MARGIN.left, 10, size, { "font-weight": bold ? "bold" : undefined }), size + 5);
    }
  };
  write(title, 15, true);
  write(subtitle, 13, false);
  const legend = drawLegend(layout, width);
  if (legend.words) stack(legend.group, legend.height);
  if (layout.withLengths) stack(drawing.scaleBar(SCALE_HEIGHT / 2), SCALE_HEIGHT);
  stack(drawing.toGroup(), drawing.height);
  const picture = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT, fill: DATA.palette.ink },
    svg("rect", { width, height, fill: "#fff" }),
    ...parts,
  );
  return new Blob([new XMLSerializer().serializeToString(picture)], { type: "image/svg+xml" });
}
