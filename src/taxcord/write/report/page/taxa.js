// Telling apart the taxa of a rank that have one name.

import { NONE, ranks } from "./model.js";
import { leavesText } from "./words.js";

const indexes = new Map();

function indexOf(rank) {
  if (!indexes.has(rank)) {
    const firstLeaves = new Int32Array(rank.taxonNames.length).fill(NONE);
    for (let leaf = rank.colors.length - 1; leaf >= 0; leaf--) {
      if (rank.colors[leaf] !== NONE) firstLeaves[rank.colors[leaf]] = leaf;
    }
    const [seen, repeated] = [new Set(), new Set()];
    for (const name of rank.taxonNames) (seen.has(name) ? repeated : seen).add(name);
    indexes.set(rank, { firstLeaves, repeated });
  }
  return indexes.get(rank);
}

/** NONE if no leaf of the taxon is drawn. */
export const firstLeaf = (rank, taxon) => indexOf(rank).firstLeaves[taxon];

/** The lowest name above a taxon, or "". */
export function parentName(rank, taxon) {
  const leaf = firstLeaf(rank, taxon);
  const above = ranks.slice(0, ranks.indexOf(rank));
  return above.map((one) => one.taxonOf(leaf)).findLast(Boolean) ?? "";
}

/** Such as "in Morganellaceae" if another taxon has its name, or else "". */
export function distinction(rank, taxon) {
  if (!indexOf(rank).repeated.has(rank.taxonNames[taxon])) return "";
  const parent = parentName(rank, taxon);
  return [parent && `in ${parent}`, leavesText(rank.taxonSizes[taxon])].filter(Boolean).join(", ");
}
