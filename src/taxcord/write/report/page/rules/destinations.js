// What the names in a lineage stand for, given the changes that are made with it: repair/destinations.py.
// A destination has the `colors` of a taxon with its parents in the input and the gaps below it, the
// `depth` of that taxon, and in `refused` the depth of a taxon that stands in for a part that is not made.

import { UNCOLORED } from "./catalog.js";
import { nameOf } from "./change.js";
import { padded } from "./lists.js";
import { nameParts } from "./names.js";

const destination = (colors, refused = -1) => ({ colors, refused, depth: colors.findLastIndex((one) => one >= 0) });

export class Destinations {
  #catalog;
  #added = new Map();
  #parts = new Map(); // by the id of its split, the colors of a part
  #merges;

  constructor(catalog, changes) {
    this.#catalog = catalog;
    this.names = catalog.ranks.map(({ names }) => [...names]); // by depth and color, with the new taxa so far
    this.origins = catalog.ranks.map(() => new Map()); // by depth and color, the taxon of each part
    this.#merges = catalog.ranks.map(() => new Map());
    this.unclear = new Map(); // by number, a name that fits several taxa
    const splits = changes.filter(({ action }) => action === "split");
    const given = new Map(splits.map((split) => [split.id, nameOf(split)]));
    const names = nameParts(splits, given, (name) => catalog.hasAtAnyRank(name));
    for (const split of splits) this.#parts.set(split.id, this.#part(split, names.get(split.id)));
    for (const change of changes) {
      if (change.action === "merge" && !change.members.length) {
        this.#merges[change.depth].set(change.taxon, this.of(change).colors.at(-1));
      }
    }
  }

  /** Where a leaf goes, or the taxon that a split or merge fills, or a move's new parent. */
  of(change) {
    if (change.action === "split") return destination(this.#parts.get(change.id));
    return change.action === "move" ? this.parentOf(change) : this.#find(change, change.lineage);
  }

  parentOf(change) {
    return this.#find(change, change.lineage.slice(0, change.depth));
  }

  makesPart(change) {
    return change.action === "split" && this.origins[change.depth].has(this.#parts.get(change.id).at(-1));
  }

  /** Two destinations agree if one only says more than the other. */
  agree(one, other) {
    const depth = Math.min(one.depth, other.depth);
    return depth < 0 || this.#identity(depth, one.colors[depth]) === this.#identity(depth, other.colors[depth]);
  }

  /** One color for a taxon, its parts, and all that are merged with it. */
  #identity(depth, first) {
    const seen = new Set();
    let color = first;
    while (!seen.has(color)) {
      seen.add(color);
      color = this.origins[depth].get(color) ?? this.#merges[depth].get(color) ?? color;
    }
    return color;
  }

  /** Under the parents of its taxon, for now. One that is named like a taxon under its new parents is that. */
  #part(split, name) {
    const { depth, taxon } = split;
    const known = this.#known({ ...split, lineage: [...split.lineage.slice(0, depth), name] }, depth);
    if (known) return known;
    const color = this.#add(depth, name, "part");
    if (!this.origins[depth].has(color)) this.origins[depth].set(color, taxon);
    return [...this.#catalog.colorsOf(depth, taxon).slice(0, depth), color];
  }

  /** Only the lowest known name of a lineage counts, since a taxon brings its own parents. */
  #find(change, lineage) {
    let known;
    let refused = -1;
    for (let depth = lineage.length - 1; depth >= 0 && !known; depth--) {
      const part = change.parts.find((one) => one.depth === depth);
      if (part && !this.#parts.has(part.split)) refused = depth;
      if (part) known = this.#parts.get(part.split) ?? this.#choose(change, part.origin);
      else if (lineage[depth]) known = this.#known(change, depth);
    }
    const colors = [...(known ?? [])];
    for (const name of lineage.slice(colors.length)) {
      colors.push(name ? this.#add(colors.length, name, colors) : UNCOLORED);
    }
    return destination(colors, refused);
  }

  /** The taxon of the input that a name in the lineage means, if there is one. */
  #known(change, depth) {
    const below = 1 + Math.max(-1, ...change.parts.map((part) => part.depth).filter((one) => one < depth));
    return this.#choose(change, [...padded([], below), ...change.lineage.slice(below, depth + 1)]);
  }

  #choose(change, lineage) {
    const found = this.#catalog.find(lineage);
    if (found.length > 1) this.unclear.set(change.number, lineage.at(-1));
    return found[0];
  }

  /** The color of a new taxon. There is one for each name in each place. */
  #add(depth, name, place) {
    const key = JSON.stringify([depth, name, place]);
    if (!this.#added.has(key)) this.#added.set(key, this.names[depth].push(name) - 1);
    return this.#added.get(key);
  }
}
