// What became of the rows and the taxa, as repair/curated.py and review/outcome.py find it.

import { UNCOLORED } from "./catalog.js";
import { firstUnder, groupBy } from "./lists.js";

/** What `applyChanges` gave, with the final `colors` and, by row, whether it has `changed`. */
export function finish(catalog, applied) {
  const count = catalog.counts.length;
  const reached = new Uint8Array(count);
  for (const { change, rows } of applied.reached) {
    if (change.decision !== "drop") for (const row of rows) reached[row] = 1;
  }
  const changed = new Uint8Array(count);
  const parents = new Float64Array(count).fill(-1); // a number for each row's lowest taxon so far
  const colors = catalog.writtenColors.map((before, depth) => {
    const names = applied.names[depth];
    // A row that no change has reached keeps the gaps in its lineage.
    const after = before.map((color, row) => (reached[row] ? applied.colors[depth][row] : color));
    if (!catalog.ranks[depth].hasIds) uniteTwins(after, names, mayShareName(catalog, depth, names), parents, changed);
    after.forEach((color, row) => {
      if (color !== before[row] && names[color] !== names[before[row]]) changed[row] = 1;
      if (color !== UNCOLORED) parents[row] = color * catalog.ranks.length + depth;
    });
    return after;
  });
  return { ...applied, colors, changed };
}

/** By color, whether another taxon of the rank could have its name. Most cannot, which saves time. */
function mayShareName(catalog, depth, names) {
  const inInput = catalog.ranks[depth].names.length;
  const mayShare = new Uint8Array(names.length).fill(1, inInput);
  for (const name of [...catalog.homonyms[depth], ...names.slice(inInput)]) {
    for (const colors of catalog.taxa[depth].get(name) ?? []) mayShare[colors[depth]] = 1;
  }
  return mayShare;
}

/** Taxa of one name that have come under one parent are one taxon, as they are when read. */
function uniteTwins(colors, names, mayShare, parents, moved) {
  const rows = [];
  colors.forEach((color, row) => {
    if (color >= 0 && mayShare[color]) rows.push(row);
  });
  const firsts = new Map();
  const twinOf = (row) => firstUnder(firsts, `${parents[row]} ${names[colors[row]]}`, colors[row]);
  for (const row of rows) if (!moved[row]) twinOf(row);
  for (const row of rows) if (moved[row]) colors[row] = twinOf(row);
}

/** The taxa that are `made` and `lost`, judged by the leaves that are left. */
export function taxonFates(catalog, { colors, names, changed, dropped }) {
  const fates = { made: [], lost: [] };
  catalog.writtenColors.forEach((before, depth) => {
    const [had, has, gains] = [0, 1, 2].map(() => new Uint8Array(names[depth].length));
    colors[depth].forEach((color, row) => {
      if (!catalog.onTree[row]) return;
      const old = before[row];
      if (old >= 0) had[old] = 1;
      if (dropped[row] || color < 0) return;
      has[color] = 1;
      if (!changed[row]) return;
      gains[color] = 1;
      if (old >= 0 && names[depth][old] === names[depth][color]) has[old] = 1; // it lives on in its namesake
    });
    const taxa = (isOne) => names[depth].filter((_, color) => isOne(color)).sort();
    const isNew = (color) => color >= catalog.ranks[depth].names.length;
    for (const name of taxa((color) => isNew(color) && gains[color])) fates.made.push({ depth, name });
    for (const name of taxa((color) => had[color] && !has[color])) fates.lost.push({ depth, name });
  });
  return fates;
}

/** The names that more taxa of a rank have than before. */
export function newHomonyms(catalog, { colors, names }) {
  return catalog.writtenColors.flatMap((before, depth) => {
    const mayShare = mayShareName(catalog, depth, names[depth]);
    const taxaIn = (rows) => new Set(rows.filter((color) => color >= 0 && mayShare[color]));
    const byName = (rows) => groupBy(taxaIn(rows), (color) => names[depth][color]);
    const were = byName(before);
    const isNew = ([name, taxa]) => taxa.length > (were.get(name)?.length ?? 1);
    return [...byName(colors[depth])].filter(isNew).map(([name]) => name);
  });
}
