// One table, which shows the list of the chosen tab and rank. Users' text enters only as text.

const PAGE = 100;
const MOST_NAMED_COLUMNS = 50;
const CUT = 2; // the first cell of the key that has a host

const find = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const data = JSON.parse(find("#data").textContent);
const [panel, body, tip] = ["#panel", "#panel tbody", "#tip"].map(find);
const thousands = new Intl.NumberFormat("en-US").format;
const collator = new Intl.Collator("en", { numeric: true });

function html(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

const small = (words) => html("small", {}, ` ${words}`);
const badge = (word) => word && html("span", { className: `action ${word}` }, word);
const part = (share, color, title = "") =>
  html("span", { title, style: `width: ${100 * share}%; background: ${color}` });
const stack = (...parts) => html("div", { className: "stack" }, ...parts);

function taxonBar({ bar, trees }) {
  const parts = data.barKey.map(
    ([meaning, color], at) =>
      bar[at] && part(bar[at] / trees, color, `${meaning}: ${thousands(bar[at])} of ${thousands(trees)}`),
  );
  return [stack(...parts)];
}

/** The first few entries of a list, and the rest at a click. */
function folded(entries, most, total = entries.length, ...lead) {
  const joined = (some) => some.flatMap((entry, at) => [at > 0 && ", ", ...entry]);
  if (entries.length <= most) return [...lead, ...joined(entries)];
  const summary = html(
    "summary",
    {},
    ...lead,
    ...joined(entries.slice(0, most)),
    small(`and ${thousands(total - most)} more`),
  );
  const unlisted = total > entries.length && small(`and ${thousands(total - entries.length)} not listed`);
  return [html("details", {}, summary, ...joined(entries.slice(most)), unlisted)];
}

function genesCell({ firmHost, firm, genes }) {
  return firm
    ? folded(
        genes.map((name) => [name]),
        3,
        firm,
        html("b", {}, firmHost),
        " in ",
      )
    : [];
}

function mapRow(leaf) {
  const canvas = html("canvas", {
    width: leaf.cells.length,
    height: 1,
    role: "img",
    ariaLabel: `Cut in ${leaf.cut} of ${leaf.trees} trees`,
  });
  const context = canvas.getContext("2d");
  for (const run of leaf.cells.matchAll(/(.)\1*/g)) {
    context.fillStyle = data.cellKey[run[1]][1];
    context.fillRect(run.index, 0, run[0].length, 1);
  }
  canvas.onpointermove = canvas.onpointerdown = (event) => showTip(leaf, event);
  canvas.onpointerleave = () => (tip.hidden = true);
  return [canvas];
}

function showTip({ name, cells, hosts }, { target, clientX, clientY }) {
  const box = target.getBoundingClientRect();
  const at = Math.max(0, Math.min(cells.length - 1, Math.floor(((clientX - box.left) / box.width) * cells.length)));
  const [tree, outlier] = data.drawn[at];
  const cutBefore = [...cells.slice(0, at)].filter((cell) => cell >= CUT).length;
  const host = cells[at] >= CUT && data.ranks[view.rank].hosts[hosts[cutBefore]];
  const place = host
    ? `cut, lies with ${host}, ${cells[at] % 2 ? "good" : "weak or no"} support`
    : "cut, lies with no one taxon";
  tip.textContent = `${name}\nin ${tree}${outlier ? " (outlier)" : ""}\n${cells[at] >= CUT ? place : data.cellKey[cells[at]][0]}`;
  tip.hidden = false;
  tip.style.left = `${Math.max(0, Math.min(clientX + 12, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${clientY - tip.offsetHeight - 10}px`;
}

function mapHeader() {
  const named = data.drawn.length <= MOST_NAMED_COLUMNS;
  const columns = data.drawn.map(([name, outlier]) =>
    html("div", { title: name, className: outlier ? "outlier" : "" }, named && html("span", {}, name), outlier && "▼"),
  );
  return html("div", { className: "columns" }, ...columns);
}

// A column sorts by its `value`, and shows that unless it has `content`.
const text = (title, key, content) => ({ title, kind: "text", value: (row) => row[key], content });
const number = (title, key, hint) => ({
  title,
  hint,
  kind: "numeric",
  value: (row) => row[key],
  content: (row) => [row[key] === null ? "–" : thousands(row[key])],
});
const pattern = text("Pattern", "pattern", (row) => [badge(row.pattern)]);
const leafRow = ([name, taxon, trees, cut, forced, host, hosted, pattern, firmHost, firm, genes]) => ({
  name,
  taxon,
  trees,
  cut,
  forced,
  host,
  hosted,
  pattern,
  firmHost,
  firm,
  genes,
  words: [name, taxon, host, firmHost, pattern, ...genes],
});
const worstShare = Math.max(0.01, ...data.worst.map(([, labeled, cut]) => cut / labeled || 0));

const lists = {
  taxa: {
    empty: "No taxon of this rank has two leaves in one tree.",
    rows: (rank) =>
      rank.taxa.map(([name, parent, bar, trees, monophyletic, supported, undecided, contradicted, brokenBy]) => ({
        name,
        parent,
        bar,
        trees,
        monophyletic,
        supported,
        undecided,
        contradicted,
        brokenBy,
        words: [name, parent, ...brokenBy.map(([other]) => other)],
      })),
    columns: [
      text("Taxon", "name", (row) => [row.name, row.parent && small(row.parent)]),
      {
        title: "Share of trees",
        hint: "Sorts by the share in which it is not monophyletic",
        kind: "picture",
        value: (row) => 1 - row.monophyletic / row.trees,
        content: taxonBar,
      },
      number("Trees", "trees", "The trees with two or more of its leaves"),
      number("Supported", "supported", "A branch with good support holds just its leaves"),
      number("Undecided", "undecided", "Neither supported nor contradicted: the tree cannot tell"),
      number("Contradicted", "contradicted", "A branch with good support rules it out"),
      {
        title: "Broken by",
        hint: "The taxa inside it or with a stray piece of it, and in how many trees",
        kind: "list",
        value: (row) => row.brokenBy[0]?.[1] ?? 0,
        content: (row) =>
          folded(
            row.brokenBy.map(([name, trees]) => [name, small(thousands(trees))]),
            2,
          ),
      },
    ],
  },
  leaves: {
    empty: "No leaf is cut at this rank.",
    rows: (rank) => rank.leaves.map(leafRow),
    columns: [
      text("Sample", "name"),
      text("Labeled as", "taxon"),
      number("Trees", "trees", "The trees in which it has a taxon at this rank"),
      number("Cut", "cut"),
      number("Forced", "forced", "The trees in which every smallest cut has it"),
      text("Lies with", "host", (row) => [row.host, row.host && small(thousands(row.hosted))]),
      pattern,
      {
        title: "With good support",
        hint: "Its most frequent host with good support, and those trees; outliers do not count",
        kind: "list",
        value: (row) => row.firm,
        content: genesCell,
      },
    ],
  },
  map: {
    empty: "No leaf is cut at this rank.",
    rows: (rank) => rank.map.map(([host, cells, hosts], at) => ({ ...leafRow(rank.leaves[at]), host, cells, hosts })),
    columns: [
      text("Sample", "name"),
      text("Usual host", "host"),
      pattern,
      { kind: "cells", header: mapHeader, content: mapRow },
    ],
  },
  trees: {
    empty: "No tree has a labeled leaf.",
    rows: () =>
      data.worst.map(([name, labeled, cut, rooted, outlier]) => ({
        name,
        labeled,
        cut,
        share: cut / labeled || 0,
        root: rooted ? "rooted" : "without a root",
        outlier,
        words: [name, outlier ? "outlier" : ""],
      })),
    columns: [
      text("Tree", "name", (row) => [row.name, " ", badge(row.outlier && "outlier")]),
      text("Judged as", "root"),
      number("Labeled leaves", "labeled"),
      number("Cut", "cut"),
      { ...number("Share cut", "share"), content: (row) => [`${(100 * row.share).toFixed(1)}%`] },
      {
        kind: "picture",
        header: () => "",
        content: (row) => [stack(part(row.share / worstShare, row.outlier ? "var(--red)" : "#a3a9b1"))],
      },
    ],
  },
};

const view = {
  rank: all("#ranks button").findIndex((button) => button.getAttribute("aria-pressed") === "true"),
  tab: "taxa",
  rows: [],
};

function matches(list) {
  const rows = ((list.byRank ??= [])[view.rank] ??= list.rows(data.ranks[view.rank]));
  const query = find("#search").value.trim().toLowerCase().replaceAll("_", " ");
  return rows.filter(
    (row) => !query || (row.searched ??= row.words.join("\n").toLowerCase().replaceAll("_", " ")).includes(query),
  );
}

function header(list, column) {
  const cell = html("th", { scope: "col", className: column.kind });
  const sort = () => {
    list.sign = list.sortedBy === column ? -list.sign : column.kind === "text" ? 1 : -1;
    list.sortedBy = column;
    show();
    find("th[aria-sort] button").focus();
  };
  cell.append(
    column.header?.() ?? html("button", { type: "button", title: column.hint ?? "", onclick: sort }, column.title),
  );
  if (list.sortedBy === column) cell.setAttribute("aria-sort", list.sign > 0 ? "ascending" : "descending");
  return cell;
}

function show() {
  const list = lists[view.tab];
  all("#ranks button").forEach((button, at) => button.setAttribute("aria-pressed", at === view.rank));
  for (const help of all(".help")) help.hidden = help.dataset.tab !== view.tab;
  for (const tab of all("#tabs button")) {
    const rows = matches(lists[tab.value]);
    if (tab.value === view.tab) view.rows = rows;
    tab.setAttribute("aria-selected", tab.value === view.tab);
    tab.lastChild.textContent = thousands(rows.length);
  }
  const { value, kind } = list.sortedBy ?? {};
  const compare = kind === "text" ? collator.compare : (a, b) => a - b;
  // Rows without a value go last in both directions.
  if (value) view.rows.sort((a, b) => (value(a) === "") - (value(b) === "") || list.sign * compare(value(a), value(b)));
  panel.className = `table-box ${view.tab}`;
  find("#panel thead tr").replaceChildren(...list.columns.map((column) => header(list, column)));
  find("#panel table").hidden = !view.rows.length;
  Object.assign(find(".empty"), {
    hidden: view.rows.length > 0,
    textContent: find("#search").value ? "Nothing in this list matches." : list.empty,
  });
  body.replaceChildren();
  showMore();
  panel.scrollTop = 0;
}

function showMore() {
  for (const row of view.rows.slice(body.rows.length, body.rows.length + PAGE)) {
    const cells = lists[view.tab].columns.map(({ kind, value, content }) =>
      html(
        "td",
        { className: kind },
        html("div", kind === "text" ? { title: value(row) } : {}, ...(content?.(row) ?? [value(row)])),
      ),
    );
    body.append(html("tr", {}, ...cells));
  }
  const left = view.rows.length - body.rows.length;
  Object.assign(find(".more"), { hidden: !left, textContent: `Show more (${thousands(left)} left)` });
}

const choose = (change) => () => {
  Object.assign(view, change);
  show();
};
all("#ranks button").forEach((button, rank) => (button.onclick = choose({ rank })));
for (const tab of all("#tabs button")) tab.onclick = choose({ tab: tab.value });
find("#search").oninput = show;
find(".more").onclick = showMore;
panel.style.setProperty("--trees", data.drawn.length);
show();
