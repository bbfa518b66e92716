// Which rows go with the members of a change, so that no taxon ends up under two parents: repair/members.py.

import { UNCOLORED } from "./catalog.js";

/**
 * The taxa below one rank, once all changes to lower ranks are made.
 *
 * A lower taxon goes whole, with what has arrived in it and its rows off the tree, if its own leaves
 * are all members. Otherwise it stays, and the members go without its name.
 */
export class LowerTaxa {
  #depth;
  #work;
  #groups;

  /** `work` has `colors`, `anchors`, `groups(depth)`, `isVoting(row)` and `isNative(depth, row)`. */
  constructor(depth, work) {
    this.#depth = depth;
    this.#work = work;
    this.#groups = work.colors.map((_, lower) => lower > depth && work.groups(lower));
  }

  /** The rows that leave the taxon, each with the depth from which its names go with it. */
  goingWith(members, taxon) {
    const { colors, anchors } = this.#work;
    const isInTaxon = (row) => colors[this.#depth][row] === taxon;
    const listed = new Set(members.filter(isInTaxon));
    const going = new Map();
    let waiting = [...listed];
    for (let depth = this.#depth + 1; depth < colors.length; depth++) {
      const settled = new Set();
      for (const color of new Set(waiting.map((row) => colors[depth][row]))) {
        if (color === UNCOLORED) continue;
        const rows = this.#groups[depth](color).filter(isInTaxon);
        const goes = this.#vote(depth, rows, listed);
        if (goes !== null) settled.add(color);
        for (const row of goes ? rows : []) going.set(row, depth);
      }
      waiting = waiting.filter((row) => !settled.has(colors[depth][row]));
    }
    for (const row of waiting) {
      if (anchors[row] === colors.length) going.set(row, colors.length);
    }
    return going;
  }

  /** Whether a lower taxon goes, or null if its leaves go different ways. */
  #vote(depth, rows, listed) {
    const work = this.#work;
    if (rows.some((row) => work.anchors[row] < depth)) return false; // a change of its own has given it a parent
    const isListed = (row) => listed.has(row);
    const voters = rows.filter((row) => work.isVoting(row));
    if (!voters.length) {
      const natives = rows.filter((row) => work.isNative(depth, row));
      return natives.length > 0 && natives.every(isListed);
    }
    if (voters.every(isListed)) return true;
    return voters.some(isListed) ? null : false;
  }
}
