// A sortable table of which one row is chosen. Rows are added a page at a time, and a row stays
// the same element for as long as it is listed, so the focus and the scroll stay too.

import { sortList } from "../actions.js";
import { breakable, button, byId, html, patch, reveal, roving } from "../dom.js";
import { state } from "../state.js";
import { clamp, thousands } from "../words.js";

const PAGE = 200;
const STEPS = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
  Enter: 0,
  " ": 0,
};
const collator = new Intl.Collator("en", { numeric: true });

/** At most two lines of a name. */
const nameCell = (name) => html("span", { class: "name", title: name }, ...breakable(name));
const classOf = ({ key, numeric }) => (numeric ? `${key} numeric` : key);

export class Table {
  /** `list` is described in columns.js. */
  constructor(name, list) {
    Object.assign(this, { name, list, element: byId(name), panel: byId(`${name}-panel`), count: PAGE });
    Object.assign(this, { body: this.element.tBodies[0], box: this.element.parentElement, rows: new Map() });
    this.more = this.panel.querySelector(".more");
    this.headers = list.columns.map((column) => {
      const click = () => this.sortBy(column);
      return html("th", { scope: "col", class: classOf(column), click }, button({ title: column.hint }, column.title));
    });
    this.element.tHead.rows[0].append(...this.headers);
    roving(this.element.tHead);
    this.panel.querySelector(".empty").textContent = list.empty;
    this.more.addEventListener("click", () => {
      const next = this.count;
      this.count += PAGE;
      this.show();
      this.body.rows[next].focus();
    });
  }

  get sorting() {
    const { key, descending } = state.sorting[this.name] ?? {};
    const [chosen, usual] = [key, this.list.sortedBy].map((one) => this.list.columns.find((own) => own.key === one));
    return chosen ? { column: chosen, descending } : { column: usual, descending: Boolean(usual.numeric) };
  }

  sortBy(column) {
    const { sorting } = this;
    sortList(this.name, column.key, column === sorting.column ? !sorting.descending : Boolean(column.numeric));
  }

  /** Equals stay in the list's own order, and items without a value go last in both directions. */
  sorted() {
    const { column, descending } = this.sorting;
    const compare = (a, b) => {
      if (a === undefined || b === undefined) return (a === undefined) - (b === undefined);
      return (descending ? -1 : 1) * (typeof a === "string" ? collator.compare(a, b) : a - b);
    };
    return this.list
      .items()
      .map((item) => [column.value(item), item])
      .sort(([a], [b]) => compare(a, b))
      .map(([, item]) => item);
  }

  /** Forget the rows and the scroll, as for another rank or order. */
  reset() {
    this.count = PAGE;
    this.rows.clear();
    this.box.scrollTop = 0;
  }

  show() {
    this.items = this.sorted();
    const at = this.items.indexOf(this.list.chosen());
    if (at >= this.count) this.count = at + PAGE;
    const rows = this.items.slice(0, this.count).map((item) => this.rowOf(item));
    this.chosenRow = rows[at];
    this.place(rows);
    for (const row of rows) {
      row.setAttribute("aria-current", row === this.chosenRow);
      row.tabIndex = row === (this.chosenRow ?? rows[0]) ? 0 : -1;
    }
    const { column, descending } = this.sorting;
    for (const header of this.headers) header.removeAttribute("aria-sort");
    this.headers[this.list.columns.indexOf(column)].setAttribute("aria-sort", descending ? "descending" : "ascending");
    this.element.hidden = rows.length === 0;
    this.panel.querySelector(".empty").hidden = rows.length > 0;
    this.more.hidden = rows.length === this.items.length;
    this.more.textContent = `Show more (${thousands(this.items.length - rows.length)} left)`;
  }

  /** The chosen row stays where it is on the screen, though rows above it leave. */
  place(rows) {
    const top = this.chosenRow?.isConnected && this.chosenRow.offsetTop - this.box.scrollTop;
    const wanted = new Set(rows);
    for (const row of [...this.body.rows]) if (!wanted.has(row)) row.remove();
    let next = this.body.firstElementChild;
    for (const row of rows) {
      if (row === next) next = row.nextElementSibling;
      else this.body.insertBefore(row, next);
    }
    if (Number.isFinite(top)) this.box.scrollTop = this.chosenRow.offsetTop - top;
  }

  rowOf(item) {
    if (!this.rows.has(item)) {
      const row = html("tr", { click: () => this.list.choose(item), keydown: (event) => this.onKey(event, item) });
      this.rows.set(item, { row });
    }
    const [known, version] = [this.rows.get(item), this.list.version(item)];
    if (known.version !== version) {
      known.version = version;
      known.row.className = this.list.classOf?.(item) ?? "";
      patch(
        known.row,
        this.list.columns.map((column) => this.cell(column, item)),
      );
    }
    return known.row;
  }

  cell(column, item) {
    const value = column.value(item);
    const content = column.content?.(item) ?? [value && (column.numeric ? thousands(value) : nameCell(value))];
    return html("td", { class: classOf(column) }, html("div", {}, ...content));
  }

  revealChosen() {
    if (this.chosenRow) reveal(this.chosenRow, this.box, this.element.tHead.offsetHeight);
  }

  /** Whether there is a row to take it. */
  focus() {
    const row = this.chosenRow ?? this.body.rows[0];
    row?.focus({ preventScroll: true });
    return Boolean(row);
  }

  /** The item some rows from another, or the one at that end. */
  beside(item, step) {
    return this.items[clamp(this.items.indexOf(item) + step, 0, this.items.length - 1)];
  }

  onKey(event, item) {
    if (!Object.hasOwn(STEPS, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    if (STEPS[event.key] === 0 && event.target !== event.currentTarget) return;
    event.preventDefault();
    this.list.choose(this.beside(item, STEPS[event.key]));
    this.focus();
  }
}
