// A sortable table of which one row can be chosen. Rows are added a page at a time.

import { breakable, byId, html } from "../dom.js";
import { clamp, thousands } from "../words.js";

const PAGE = 200;
const collator = new Intl.Collator("en", { numeric: true });

/** At most two lines of a name. */
const nameCell = (name) => html("span", { class: "name", title: name }, ...breakable(name));

export class Table {
  /**
   * A column has a key, a title and value(item, rank), by which it sorts; items without a value go
   * last in both directions. It may have content(item, rank), a hint, and `numeric`.
   * `list` has columns, items(rank), the key `sortedBy`, and the words for when it is `empty`.
   */
  constructor(name, list, onChoose) {
    Object.assign(this, { list, onChoose, element: byId(name), panel: byId(`${name}-panel`) });
    this.body = this.element.tBodies[0];
    this.more = this.panel.querySelector(".more");
    this.column = list.columns.find((column) => column.key === list.sortedBy);
    this.descending = Boolean(this.column.numeric);
    this.headers = list.columns.map((column) => {
      const button = html("button", { type: "button", title: column.hint }, column.title);
      return html("th", { scope: "col", class: this.classOf(column), click: () => this.sortBy(column) }, button);
    });
    this.element.tHead.rows[0].append(...this.headers);
    this.panel.querySelector(".empty").textContent = list.empty;
    this.more.addEventListener("click", () => this.showUpTo(this.body.rows.length + PAGE));
  }

  classOf({ key, numeric }) {
    return numeric ? `${key} numeric` : key;
  }

  show(rank) {
    this.rank = rank;
    this.items = this.list.items(rank);
    this.element.hidden = this.items.length === 0;
    this.panel.querySelector(".empty").hidden = this.items.length > 0;
    this.sort();
  }

  sortBy(column) {
    this.descending = column === this.column ? !this.descending : Boolean(column.numeric);
    this.column = column;
    this.sort();
  }

  /** Equals stay in the list's own order. */
  sort() {
    const sign = this.descending ? -1 : 1;
    const compare = (a, b) => {
      if (a === undefined || b === undefined) return (a === undefined) - (b === undefined);
      return sign * (typeof a === "string" ? collator.compare(a, b) : a - b);
    };
    this.sorted = this.items
      .map((item) => [this.column.value(item, this.rank), item])
      .sort(([a], [b]) => compare(a, b))
      .map(([, item]) => item);
    for (const header of this.headers) header.removeAttribute("aria-sort");
    this.headers[this.list.columns.indexOf(this.column)].setAttribute(
      "aria-sort",
      sign < 0 ? "descending" : "ascending",
    );
    this.body.replaceChildren();
    this.showUpTo(PAGE);
    this.element.parentElement.scrollTop = 0;
  }

  showUpTo(count) {
    for (const item of this.sorted.slice(this.body.rows.length, count)) this.body.append(this.newRow(item));
    const left = this.sorted.length - this.body.rows.length;
    this.more.hidden = left === 0;
    this.more.textContent = `Show more (${thousands(left)} left)`;
    this.choose(this.chosen);
  }

  newRow(item) {
    const cells = this.list.columns.map((column) => {
      const value = column.value(item, this.rank);
      const content = column.content?.(item, this.rank) ?? [
        value && (column.numeric ? thousands(value) : nameCell(value)),
      ];
      return html("td", { class: this.classOf(column) }, html("div", {}, ...content));
    });
    // In a narrow window the tree lies above the table, and may be out of sight.
    const click = () => {
      this.onChoose(item);
      byId("explorer").scrollIntoView({ block: "nearest" });
      byId("tree-pane").scrollIntoView({ block: "nearest" });
    };
    return html("tr", { click, keydown: (event) => this.onKey(event) }, ...cells);
  }

  /** Mark an item's row. That row, or else the first, is the table's stop for the Tab key. */
  choose(item) {
    this.chosen = item;
    const rows = [...this.body.rows];
    const chosen = rows[this.sorted.indexOf(item)];
    for (const row of rows) {
      row.setAttribute("aria-current", row === chosen);
      row.tabIndex = row === (chosen ?? rows[0]) ? 0 : -1;
    }
  }

  /** Scroll the table, and not the page, to the chosen row. */
  revealChosen() {
    const at = this.sorted.indexOf(this.chosen);
    if (at < 0) return;
    if (at >= this.body.rows.length) this.showUpTo(at + PAGE);
    const [box, row] = [this.element.parentElement, this.body.rows[at]];
    const lowest = row.offsetTop + row.offsetHeight - box.clientHeight;
    box.scrollTop = clamp(box.scrollTop, lowest, row.offsetTop - this.element.tHead.offsetHeight);
  }

  advance() {
    const at = this.sorted.indexOf(this.chosen);
    if (at >= 0) this.goTo(at + 1);
  }

  goTo(at) {
    if (at < 0 || at >= this.sorted.length) return;
    if (at >= this.body.rows.length) this.showUpTo(at + PAGE);
    this.onChoose(this.sorted[at]);
    this.body.rows[at]?.focus();
  }

  onKey(event) {
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0, " ": 0 }[event.key];
    if (step === undefined || (step === 0 && event.target !== event.currentTarget)) return;
    event.preventDefault();
    this.goTo(event.currentTarget.sectionRowIndex + step);
  }
}
