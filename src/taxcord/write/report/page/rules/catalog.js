// The rows and the taxa of the input, as repair/catalog.py has them.
// A taxon's number in its rank is its color. A row stands for `counts[row]` rows that are alike.

export const UNCOLORED = -1;

export class Catalog {
  #found = new Map();

  constructor({ catalog }) {
    const { ranks, lineages, counts } = catalog;
    this.ranks = ranks;
    this.counts = counts;
    // By depth and row. A row that skips a rank is in the taxon that its lower taxon is in.
    this.colors = ranks.map(({ colors }) => Int32Array.from(lineages, (one) => colors[one]));
    this.taxa = ranks.map((rank, depth) => taxaOf(rank, ranks.slice(0, depth + 1)));
  }

  has(depth, name) {
    return this.taxa[depth]?.has(name) ?? false;
  }

  namesOf(colors) {
    return colors.map((color, depth) => this.ranks[depth].names[color] ?? "");
  }

  /** The colors of the taxa that fit a lineage best, which ends in their name. A gap fits anything. */
  find(lineage) {
    const key = JSON.stringify(lineage);
    if (!this.#found.has(key)) {
      const namesakes = this.taxa[lineage.length - 1]?.get(lineage.at(-1)) ?? [];
      const fits = namesakes.map((colors) => fit(this.namesOf(colors), lineage));
      const best = namesakes.filter((_, at) => fits[at] === Math.max(0, ...fits));
      const isFirst = (colors, at) => colors.at(-1) !== best[at - 1]?.at(-1);
      this.#found.set(key, best.filter(isFirst));
    }
    return this.#found.get(key);
  }

  lineagesLike(lineage) {
    return this.find(lineage).map((colors) => this.namesOf(colors));
  }
}

/** By name, the lineages of a rank's taxa. One has several only under --literal, the fullest first. */
function taxaOf(rank, ranksDownToIt) {
  const distinct = new Map();
  rank.colors.forEach((color, lineage) => {
    if (color === UNCOLORED) return;
    const colors = ranksDownToIt.map((one) => one.colors[lineage]);
    distinct.set(colors.join(), colors);
  });
  const byName = new Map();
  for (const colors of [...distinct.values()].sort(byTaxonThenFullest)) {
    const name = rank.names[colors.at(-1)];
    byName.set(name, [...(byName.get(name) ?? []), colors]);
  }
  return byName;
}

function byTaxonThenFullest(one, other) {
  const gaps = (colors) => colors.filter((color) => color === UNCOLORED).length;
  const differing = one.findIndex((color, depth) => color !== other[depth]);
  return one.at(-1) - other.at(-1) || gaps(one) - gaps(other) || one[differing] - other[differing];
}

/** The number of ranks at which two lineages are alike, or -1 if they clash. */
function fit(own, written) {
  if (own.some((name, depth) => name && written[depth] && name !== written[depth])) return -1;
  return own.filter((name, depth) => name === written[depth]).length;
}
