// The sortable table of cut and tied leaves. Rows are added a page at a time.

const PAGE = 200;
const collator = new Intl.Collator("en", { numeric: true });

// `value` gives what a column sorts by. Rows without a value go last in both directions.
const COLUMNS = [
  { key: "leaf", title: "Leaf", value: (conflict) => tree.leafNames[conflict.leaf] },
  {
    key: "status",
    title: "Status",
    value: (conflict) => -conflict.status,
    content: ({ status }) => [markIcon(status), DATA.statuses[status].word],
  },
  { key: "taxon", title: "Labeled as", value: (conflict, rank) => rank.taxonOf(conflict.leaf) },
  { key: "proposed", title: "Proposed", value: (conflict) => conflict.proposed, needsProposals: true },
  {
    key: "confidence",
    title: "Conf.",
    hint: "Confidence that the present label is wrong, from 0 to 1",
    value: (conflict) => conflict.confidence,
    content: ({ confidence }) => [confidence?.toFixed(2)],
    descendingFirst: true,
    needsProposals: true,
  },
].filter((column) => DATA.proposing || !column.needsProposals);

class ConflictTable {
  constructor(onChoose) {
    this.onChoose = onChoose;
    this.body = byId("conflicts").tBodies[0];
    this.column = COLUMNS[1];
    this.descending = false;
    this.headers = COLUMNS.map((column) => {
      const button = html("button", { type: "button", title: column.hint }, column.title);
      return html("th", { scope: "col", class: column.key, click: () => this.sortBy(column) }, button);
    });
    byId("conflicts").tHead.rows[0].append(...this.headers);
    byId("more").addEventListener("click", () => this.showUpTo(this.body.rows.length + PAGE));
  }

  show(rank) {
    this.rank = rank;
    this.chosen = NONE;
    byId("conflicts").hidden = rank.conflicts.size === 0;
    this.sort();
  }

  sortBy(column) {
    this.descending = column === this.column ? !this.descending : Boolean(column.descendingFirst);
    this.column = column;
    this.sort();
  }

  /** Among equals, the most confident proposals come first. */
  sort() {
    const sign = this.descending ? -1 : 1;
    const compare = (a, b) => {
      if (a === undefined || b === undefined) return (a === undefined) - (b === undefined);
      return sign * (typeof a === "string" ? collator.compare(a, b) : a - b);
    };
    this.sorted = [...this.rank.conflicts.values()]
      .map((conflict) => [this.column.value(conflict, this.rank), conflict])
      .sort(([a, first], [b, second]) => compare(a, b) || (second.confidence ?? -1) - (first.confidence ?? -1))
      .map(([, conflict]) => conflict);
    for (const header of this.headers) header.removeAttribute("aria-sort");
    this.headers[COLUMNS.indexOf(this.column)].setAttribute("aria-sort", sign < 0 ? "descending" : "ascending");
    this.body.replaceChildren();
    this.showUpTo(PAGE);
    byId("table-box").scrollTop = 0;
  }

  showUpTo(count) {
    for (const conflict of this.sorted.slice(this.body.rows.length, count)) this.body.append(this.newRow(conflict));
    const left = this.sorted.length - this.body.rows.length;
    byId("more").hidden = left === 0;
    byId("more").textContent = `Show more (${thousands(left)} left)`;
    this.choose(this.chosen);
  }

  newRow(conflict) {
    const cells = COLUMNS.map(({ key, value, content }) =>
      html("td", { class: key }, ...(content ? content(conflict) : [value(conflict, this.rank)])),
    );
    const click = () => this.onChoose(conflict.leaf);
    const weak = conflict.confidence < DATA.likely ? "weak" : undefined;
    return html("tr", { class: weak, click, keydown: (event) => this.onKey(event) }, ...cells);
  }

  /** Mark a leaf's row. That row, or else the first, is the table's stop for the Tab key. */
  choose(leaf) {
    this.chosen = leaf;
    const rows = [...this.body.rows];
    const chosen = rows.find((_, at) => this.sorted[at].leaf === leaf);
    for (const row of rows) {
      row.setAttribute("aria-current", row === chosen);
      row.tabIndex = row === (chosen ?? rows[0]) ? 0 : -1;
    }
  }

  onKey(event) {
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0, " ": 0 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const at = event.currentTarget.sectionRowIndex + step;
    if (at === this.body.rows.length) this.showUpTo(at + PAGE);
    this.body.rows[at]?.click();
    this.body.rows[at]?.focus();
  }
}
