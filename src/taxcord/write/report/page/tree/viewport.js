// The window on the tree: zoom, pan, pointer and keys. The browser does the vertical scrolling.

import { DATA } from "../data.js";
import { byId, fill, svg } from "../dom.js";
import { KEPT, NONE } from "../model.js";
import { clamp } from "../words.js";
import { Drawing, LEGIBLE_ROW, MARGIN } from "./drawing.js";
import { drawLegend } from "./marks.js";
import { pictureOf } from "./picture.js";

const TALLEST_ROW = 30;
const READING_ROW = 17;
const NARROWEST = 260;
const LARGEST_CANVAS = 16e6; // pixels; browsers ignore greater heights
const CROWD_HINT = "A percentage is the share of a bracket's leaves that have its name.\nClick to zoom in";

export class Viewport {
  /** `actions` has onRow(row) and onFork(fork). */
  constructor(actions) {
    this.actions = actions;
    this.box = byId("viewport");
    this.box.style.overscrollBehavior = "contain";
    this.highlights = [];
    this.box.addEventListener("scroll", () => this.redrawSoon());
    this.box.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    this.box.addEventListener("keydown", (event) => this.onKey(event));
    this.box.addEventListener("click", (event) => this.onClick(event));
    this.box.addEventListener("pointermove", (event) => this.onMove(event));
    this.box.addEventListener("pointerdown", (event) => {
      this.grip = { x: event.clientX, y: event.clientY, moved: false };
    });
    this.box.addEventListener("pointerleave", () => this.point(NONE));
    // The legend may wrap anew, which resizes the box again: not allowed inside an observer.
    new ResizeObserver(() => requestAnimationFrame(() => this.onResize())).observe(this.box);
  }

  /** Show a layout whole, or, given an anchor, with that row at the same height as before. */
  show(layout, highlights, anchor) {
    Object.assign(this, { layout, highlights, cursor: NONE });
    this.drawLegend();
    if (!anchor) return this.fit();
    this.cursor = anchor.row;
    this.setRowHeight(
      Math.max(this.fittingHeight(), Math.min(this.rowHeight, READING_ROW)),
      anchor.row + 0.5,
      anchor.y,
    );
  }

  drawLegend() {
    const width = byId("tree-foot").clientWidth;
    const { group, height, words } = drawLegend(this.layout, width);
    fill(byId("legend"), { width, height, "aria-label": words }, []).replaceChildren(group);
  }

  fittingHeight() {
    const room = Math.max(40, this.box.clientHeight - MARGIN.top - MARGIN.bottom);
    return Math.min(TALLEST_ROW, room / this.layout.rows.length);
  }

  fit() {
    Object.assign(this, { stretch: 1, shift: 0 });
    this.setRowHeight(0, 0, MARGIN.top);
  }

  /** Zoom so that the position `row` lies at the height `y` of the window. */
  setRowHeight(wanted, row, y) {
    const count = this.layout.rows.length;
    this.rowHeight = clamp(wanted, this.fittingHeight(), Math.min(TALLEST_ROW, LARGEST_CANVAS / count));
    this.fitted = this.rowHeight === this.fittingHeight();
    const height = Math.floor(count * this.rowHeight) + MARGIN.top + MARGIN.bottom;
    byId("canvas").style.height = `${height}px`;
    [this.windowWidth, this.windowHeight] = [this.box.clientWidth, this.box.clientHeight];
    byId("tree").setAttribute("height", this.windowHeight);
    this.box.scrollTop = MARGIN.top + row * this.rowHeight - y;
    this.redraw();
  }

  zoom(factor, y = this.box.clientHeight / 2) {
    const row = (y + this.box.scrollTop - MARGIN.top) / this.rowHeight;
    this.setRowHeight(this.rowHeight * factor, row, y);
  }

  /** Bring a row to the middle, at a size that can be read. */
  goTo(row, y = this.box.clientHeight / 2) {
    const height = this.rowHeight < LEGIBLE_ROW ? READING_ROW : this.rowHeight;
    this.setRowHeight(height, row + 0.5, y);
  }

  /** `shift` and `at` are in widths of the unstretched tree. */
  stretchBy(factor, at) {
    const stretch = clamp(this.stretch * factor, 1, 200);
    this.shift = ((this.shift + at) * stretch) / this.stretch - at;
    this.stretch = stretch;
    this.panBy(0);
  }

  panBy(pixels) {
    this.shift = clamp(this.shift + pixels / this.drawing.treeWidth, 0, this.stretch - 1);
    this.redrawSoon();
  }

  camera() {
    const { rowHeight, stretch, shift, box } = this;
    const width = Math.max(NARROWEST, box.clientWidth); // a hidden frame has no width
    return { width, height: box.clientHeight, scroll: box.scrollTop, rowHeight, stretch, shift };
  }

  redraw() {
    const camera = this.camera();
    this.drawing = new Drawing(this.layout, camera, this.highlights);
    this.cursorBand = svg("g");
    const picture = fill(byId("tree"), { width: camera.width, height: camera.height }, []);
    picture.replaceChildren(this.cursorBand, this.drawing.toGroup());
    if (this.layout.withLengths) picture.append(this.drawing.scaleBar());
    this.point(this.cursor);
  }

  redrawSoon() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.redraw());
  }

  /** Shade the row under the pointer or the keyboard's cursor. */
  point(row) {
    this.cursor = this.layout.rows[row] ? row : NONE;
    const band = { low: row, high: row, color: DATA.palette.gray };
    this.cursorBand.replaceChildren(...(this.cursor === NONE ? [] : [this.drawing.band(band)]));
  }

  onResize() {
    if (!this.layout || !this.box.clientHeight) return;
    if (this.box.clientHeight === this.windowHeight && this.box.clientWidth === this.windowWidth) return;
    this.drawLegend();
    const chosen = this.chosenInView();
    if (chosen) {
      const y = clamp(chosen.y, this.rowHeight / 2, this.box.clientHeight - MARGIN.bottom);
      const staysFitted = this.fitted && (this.rowHeight < LEGIBLE_ROW || this.fittingHeight() >= LEGIBLE_ROW);
      this.setRowHeight(staysFitted ? 0 : this.rowHeight, chosen.row + 0.5, y);
    } else if (this.fitted) this.setRowHeight(0, 0, MARGIN.top);
    else this.zoom(1);
  }

  /** The highlighted row that was in view before a resize, and its height: of a chief band, or else of the last. */
  chosenInView() {
    const yOf = (row) => MARGIN.top + (row + 0.5) * this.rowHeight - this.box.scrollTop;
    const first = Math.ceil(-yOf(0) / this.rowHeight);
    const seen = this.highlights.filter(({ low, high }) => high >= first && yOf(low) <= this.windowHeight);
    const band = seen.find(({ chief }) => chief) ?? seen.at(-1);
    if (!band) return undefined;
    const row = Math.max(band.low, first);
    return { row, y: yOf(row) };
  }

  locate(event) {
    const { left, top } = this.box.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  onWheel(event) {
    const [x, y] = this.locate(event);
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    const factor = Math.exp(-clamp(pixels, -40, 40) / 100);
    if (event.ctrlKey || event.metaKey) this.zoom(factor, y);
    else if (event.altKey) this.stretchBy(factor, clamp((x - MARGIN.left) / this.drawing.treeWidth, 0, 1));
    else if (this.stretch > 1 && Math.abs(event.deltaX) > Math.abs(event.deltaY)) this.panBy(event.deltaX);
    else if (this.canScroll(event.deltaY)) return;
    event.preventDefault();
  }

  /** Where the tree cannot scroll, a browser would scroll the page. */
  canScroll(direction) {
    const { scrollTop, scrollHeight, clientHeight } = this.box;
    return direction < 0 ? scrollTop > 0 : scrollTop + clientHeight < scrollHeight - 1;
  }

  onMove(event) {
    const [x, y] = this.locate(event);
    const { grip } = this;
    if (grip && event.buttons === 1 && event.pointerType === "mouse") {
      const [across, down] = [event.clientX - grip.x, event.clientY - grip.y];
      if (!grip.moved && Math.hypot(across, down) < 4) return;
      this.box.setPointerCapture(event.pointerId);
      this.grip = { x: event.clientX, y: event.clientY, moved: true };
      this.box.scrollTop -= down;
      return this.panBy(-across);
    }
    const fork = this.drawing.forkAt(x, y);
    this.point(fork ? NONE : this.drawing.rowAt(y));
    this.box.classList.toggle("pointing", Boolean(fork) || this.cursor !== NONE);
    const hint = this.drawing.legible ? "" : `\n${CROWD_HINT}`;
    this.box.title = fork ? "Fold this clade" : (this.cursorText() + hint).trim();
  }

  cursorText() {
    const row = this.layout.rows[this.cursor];
    if (!row) return "";
    const status = row.status > KEPT && DATA.statuses[row.status].word;
    const { name, others, remark } = this.layout.textOf(row);
    const part = this.layout.isSplitOff(row) && `part ${row.part + 1}`;
    return [name + others, remark, status, part].filter(Boolean).join(" · ");
  }

  onClick(event) {
    const [x, y] = this.locate(event);
    if (this.grip?.moved || x >= this.box.clientWidth) return;
    const fork = this.drawing.forkAt(x, y);
    const row = this.layout.rows[this.drawing.rowAt(y)];
    if (fork) this.actions.onFork(fork);
    else if (row && this.drawing.legible) this.actions.onRow(row);
    else if (row) this.goTo(row.row, y);
  }

  moveCursor(step) {
    const { firstRow, lastRow, legible } = this.drawing;
    const inView = this.cursor >= firstRow && this.cursor <= lastRow;
    this.cursor = clamp(inView ? this.cursor + step : firstRow, 0, this.layout.rows.length - 1);
    if (!legible || this.cursor <= firstRow || this.cursor >= lastRow - 1) this.goTo(this.cursor);
    this.point(this.cursor);
    byId("announcer").textContent = this.cursorText();
  }

  onKey(event) {
    const row = this.layout.rows[this.cursor];
    const scrollBy = (windows) => this.box.scrollBy(0, windows * this.box.clientHeight);
    const action = {
      ArrowDown: () => this.moveCursor(1),
      ArrowUp: () => this.moveCursor(-1),
      ArrowLeft: () => (event.shiftKey ? this.stretchBy(1 / 1.5, 0.5) : this.panBy(-40)),
      ArrowRight: () => (event.shiftKey ? this.stretchBy(1.5, 0.5) : this.panBy(40)),
      PageDown: () => scrollBy(0.9),
      PageUp: () => scrollBy(-0.9),
      " ": () => scrollBy(event.shiftKey ? -0.9 : 0.9),
      Home: () => this.box.scrollTo(0, 0),
      End: () => this.box.scrollTo(0, this.box.scrollHeight),
      Enter: () => row && this.actions.onRow(row),
      Backspace: () => row?.above && this.actions.onFork(row.above),
      "+": () => this.zoom(1.6),
      "=": () => this.zoom(1.6),
      "-": () => this.zoom(1 / 1.6),
      0: () => this.fit(),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  toSvgFile(title, subtitle = "") {
    return pictureOf(this.layout, this.highlights, title, subtitle);
  }
}
