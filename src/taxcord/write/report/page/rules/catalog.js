// The rows and the taxa of the input, as repair/catalog.py has them.
// A taxon's number in its rank is its color. A row stands for `counts[row]` rows that are alike, and
// only the members of proposals have rows with names.

import { groupBy, sortedBy } from "./lists.js";

export const UNCOLORED = -1;

export class Catalog {
  #rowsByName;
  #rowsByColor;
  #found = new Map();

  constructor({ catalog }) {
    const { ranks, lineages, counts } = catalog;
    const byRow = (colors) => Int32Array.from(lineages.map((lineage) => colors[lineage]));
    this.ranks = ranks;
    this.counts = counts;
    // By depth and row. A row that skips a rank is in the taxon that its lower taxon is in.
    this.colors = ranks.map(({ colors }) => byRow(colors));
    this.writtenColors = ranks.map(({ colors, gaps }) => byRow(withValue([...colors], gaps, UNCOLORED)));
    this.onTree = withValue(new Uint8Array(counts.length).fill(1), catalog.offTree, 0);
    this.protected = new Set(catalog.protected);
    this.rowNames = new Map(catalog.namedRows.map((row, at) => [row, catalog.rowNames[at]]));
    this.taxa = ranks.map((_, depth) => taxaOf(ranks.slice(0, depth + 1)));
    this.homonyms = this.taxa.map((byName) => [...byName.keys()].filter((name) => byName.get(name).length > 1));
    this.#rowsByName = groupBy(catalog.namedRows, (row) => this.rowNames.get(row));
    this.#rowsByColor = this.colors.map((colors, depth) => rowsByColor(colors, ranks[depth].names.length));
  }

  has(depth, name) {
    return this.taxa[depth]?.has(name) ?? false;
  }

  hasAtAnyRank(name) {
    return this.taxa.some((byName) => byName.has(name));
  }

  /** There are several only where rows off the tree repeat a name. */
  rowsNamed(name) {
    return this.#rowsByName.get(name) ?? [];
  }

  leavesOf(depth, color) {
    return this.#rowsByColor[depth](color).filter((row) => this.onTree[row]);
  }

  /** How many rows of the input these stand for. */
  count(rows) {
    return rows.reduce((sum, row) => sum + this.counts[row], 0);
  }

  namesOf(colors) {
    return colors.map((color, depth) => this.ranks[depth].names[color] ?? "");
  }

  /** Of a taxon and its parents. */
  colorsOf(depth, color) {
    return this.taxa[depth].get(this.ranks[depth].names[color]).find((colors) => colors[depth] === color);
  }

  /** The colors of the taxa that fit a lineage best, which ends in their name. A gap fits anything. */
  find(lineage) {
    const key = JSON.stringify(lineage);
    if (!this.#found.has(key)) {
      const namesakes = this.taxa[lineage.length - 1]?.get(lineage.at(-1)) ?? [];
      const fits = namesakes.map((colors) => fit(this.namesOf(colors), lineage));
      const bestFit = Math.max(0, ...fits);
      const best = namesakes.filter((_, at) => fits[at] === bestFit);
      const isFirstOfTaxon = (colors, at) => colors.at(-1) !== best[at - 1]?.at(-1);
      this.#found.set(key, best.filter(isFirstOfTaxon));
    }
    return this.#found.get(key);
  }

  lineagesLike(lineage) {
    return this.find(lineage).map((colors) => this.namesOf(colors));
  }
}

/** A function that gives the rows of a color, as they are now. There are `count` colors. */
export function rowsByColor(colors, count) {
  const firsts = new Int32Array(count).fill(-1);
  const nexts = new Int32Array(colors.length);
  for (let row = colors.length - 1; row >= 0; row--) {
    if (colors[row] === UNCOLORED) continue;
    nexts[row] = firsts[colors[row]];
    firsts[colors[row]] = row;
  }
  return (color) => {
    const rows = [];
    for (let row = firsts[color]; row >= 0; row = nexts[row]) rows.push(row);
    return rows;
  };
}

function withValue(values, places, value) {
  for (const place of places) values[place] = value;
  return values;
}

/** By name, the lineages of the last rank's taxa. One has several only under --literal, the fullest first. */
function taxaOf(ranks) {
  const { names, colors: own } = ranks.at(-1);
  const lineages = [];
  own.forEach((color, lineage) => {
    if (color === UNCOLORED) return;
    lineages[color] ??= [];
    const isThis = (colors) => ranks.every((rank, depth) => rank.colors[lineage] === colors[depth]);
    if (!lineages[color].some(isThis)) lineages[color].push(ranks.map((rank) => rank.colors[lineage]));
  });
  const gaps = (colors) => colors.filter((color) => color === UNCOLORED).length;
  const all = lineages.flatMap((some) => sortedBy(some, (colors) => [gaps(colors), colors]));
  return groupBy(all, (colors) => names[colors.at(-1)]);
}

/** The number of ranks at which two lineages are alike, or -1 if they clash. */
function fit(own, written) {
  if (own.some((name, depth) => name && written[depth] && name !== written[depth])) return -1;
  return own.filter((name, depth) => name === written[depth]).length;
}
