// Make changes to the taxonomy, as repair/apply.py does and explains: leaves first, then the ranks from the lowest up.

import { rowsByColor, UNCOLORED } from "./catalog.js";
import { nameOf } from "./change.js";
import { Claims } from "./claims.js";
import { Destinations } from "./destinations.js";
import { firstUnder, groupBy, sortedBy } from "./lists.js";
import { LowerTaxa } from "./members.js";

/** Each change has its `leaves` and the color of its `taxon`. Of two that cannot both be made, one is. */
export function applyChanges(catalog, changes, drops) {
  const destinations = new Destinations(catalog, changes);
  const claims = new Claims(catalog, destinations, changes);
  const work = new Work(catalog, destinations, claims);
  for (const drop of drops) work.drop(drop);
  work.relabel();
  for (let depth = catalog.ranks.length - 1; depth >= 0; depth--) work.revise(depth);
  work.restoreGaps();
  const { colors, dropped, reached, unnamed } = work;
  const { names, unclear } = destinations;
  return { colors, names, dropped, reached, unnamed, unclear, contradictions: claims.contradictions };
}

class Work {
  #catalog;
  #destinations;
  #claims;
  #labeled; // by row: it is a leaf that has not lost its label

  constructor(catalog, destinations, claims) {
    this.#catalog = catalog;
    this.#destinations = destinations;
    this.#claims = claims;
    this.#labeled = catalog.onTree.slice();
    this.colors = catalog.colors.map((colors) => colors.slice());
    // By row, the depth of the taxon that a change has put it in, or else one past the last.
    this.anchors = new Int32Array(catalog.counts.length).fill(this.colors.length);
    this.dropped = new Uint8Array(catalog.counts.length);
    this.reached = []; // `{ change, rows }`, in the order made
    this.unnamed = []; // `{ change, depth, rows }` for rows that left a lower taxon behind
  }

  groups(depth) {
    return rowsByColor(this.colors[depth], this.#destinations.names[depth].length);
  }

  /** Whether it is a leaf that no change has placed or dropped. */
  isVoting(row) {
    return this.#labeled[row] && !this.dropped[row] && this.anchors[row] === this.colors.length;
  }

  /** Whether it is a leaf that has its taxon of the input, or a part of that. */
  isNative(depth, row) {
    const color = this.colors[depth][row];
    const taxon = this.#destinations.origins[depth].get(color) ?? color;
    return this.#labeled[row] && taxon === this.#catalog.colors[depth][row];
  }

  drop(change) {
    const namesakes = change.members.flatMap((name) => this.#catalog.rowsNamed(name));
    for (const row of [...change.leaves, ...namesakes]) this.dropped[row] = 1;
    this.reached.push({ change, rows: change.leaves });
  }

  relabel() {
    for (const [row, { change, destination, moves }] of this.#claims.labels) {
      this.#place(change, [row], destination);
      if (moves.length) this.anchors[row] = this.colors.length;
      else this.#labeled[row] = 0;
    }
  }

  /** All changes at one rank. Those that list members go before those to a whole taxon. */
  revise(depth) {
    const destinations = this.#destinations;
    const listed = this.#claims.listed[depth];
    const wholes = this.#claims.wholes[depth];
    this.#takeMembers(depth, listed);
    const partMoves = this.#moveMembers(depth, this.#claims.moving[depth], wholes);
    let rowsOf = this.groups(depth);
    for (const change of wholes.values()) {
      if (change.action === "merge") this.#merge(change, rowsOf(change.taxon), wholes);
    }
    rowsOf = this.groups(depth);
    for (const change of wholes.values()) {
      if (change.action === "move") this.#place(change, rowsOf(change.taxon), destinations.of(change));
    }
    for (const split of listed.filter((change) => destinations.makesPart(change))) {
      const rows = rowsOf(destinations.of(split).colors.at(-1));
      const cause = partMoves.get(split) ?? split;
      if (cause !== split) this.reached.push({ change: split, rows });
      this.#place(cause, rows, destinations.parentOf(cause));
    }
  }

  /** A new label is as it was written, unless its taxon has gone elsewhere since. */
  restoreGaps() {
    for (const [row, { change, destination, moves }] of this.#claims.labels) {
      const isThere = this.colors.every((colors, depth) => colors[row] === destination.colors[depth]);
      if (!isThere || change.parts.length || moves.length) continue;
      change.lineage.forEach((name, depth) => {
        if (!name) this.colors[depth][row] = UNCOLORED;
      });
    }
  }

  /** Where a part is refused, rows that are in its taxon stay there, as yet unplaced. */
  #place(change, rows, destination) {
    const { colors, refused } = destination;
    const stays = refused >= 0 && rows.every((row) => this.colors[refused][row] === colors[refused]);
    for (let depth = stays ? refused + 1 : 0; depth < colors.length; depth++) {
      for (const row of rows) this.colors[depth][row] = colors[depth];
    }
    for (const row of stays ? [] : rows) this.anchors[row] = destination.depth;
    // Where labels asked for a move, each is the cause for its own leaf.
    const hasAsked = (row) => this.#claims.labels.get(row)?.moves.some(({ depth }) => depth === change.depth);
    this.reached.push({ change, rows: change.isOfLabel ? rows.filter((row) => !hasAsked(row)) : rows });
  }

  #takeMembers(depth, listed) {
    if (!listed.length) return;
    const lower = new LowerTaxa(depth, this);
    const order = sortedBy(listed, (change) => [change.members.length, change.members, nameOf(change)]);
    for (const [change, going] of share(order.map((one) => [one, lower.goingWith(one.leaves, one.taxon)]))) {
      this.#takeOffNames(change, going, depth + 1);
      const destination = this.#destinations.of(change);
      if (!this.#destinations.makesPart(change)) this.#place(change, [...going.keys()], destination);
      else for (const row of going.keys()) this.colors[depth][row] = destination.colors.at(-1);
    }
  }

  #takeOffNames(change, going, first) {
    for (let depth = first; depth < this.colors.length; depth++) {
      const rows = [...going.keys()].filter((row) => going.get(row) > depth && this.colors[depth][row] >= 0);
      if (rows.length) this.unnamed.push({ change, depth, rows });
      for (const row of rows) this.colors[depth][row] = UNCOLORED;
    }
  }

  /**
   * Leaves that are to keep their taxon under another parent. Returns the moves of parts, by split.
   * If they are all its leaves, the taxon moves. Otherwise they go without its name.
   */
  #moveMembers(depth, moves, wholes) {
    const partMoves = new Map();
    if (!moves.length) return partMoves;
    const destinations = this.#destinations;
    const holders = new Map(this.#claims.listed[depth].flatMap((one) => one.leaves.map((row) => [row, one])));
    const unheld = [];
    for (const move of moves) {
      const others = new Set(move.leaves.map((row) => holders.get(row) ?? wholes.get(move.taxon)));
      if (others.delete(undefined)) unheld.push(move);
      for (const other of others) {
        if (!move.isOfLabel) partMoves.set(other, move);
        else if (!destinations.agree(destinations.of(move), destinations.parentOf(other))) {
          this.#claims.contradict(move, other, move.members[0]);
        }
      }
    }
    const lower = new LowerTaxa(depth, this);
    const rowsOf = this.groups(depth);
    const partial = [];
    for (const together of groupBy(unheld, (move) => JSON.stringify([move.taxon, destinations.of(move)])).values()) {
      const [move] = together;
      const parent = destinations.of(move);
      const members = new Set(together.flatMap(({ leaves }) => leaves));
      const isAsItIs = (color, above) =>
        color === this.#catalog.colors[above][move.leaves[0]] || (color < 0 && !move.isOfLabel);
      if (parent.colors.every(isAsItIs)) continue;
      const hasAll = rowsOf(move.taxon).every((row) => members.has(row) || !this.isVoting(row));
      if (hasAll) firstUnder(wholes, move.taxon, move);
      else partial.push([move, lower.goingWith([...members], move.taxon)]);
    }
    for (const [move, going] of partial) {
      this.#takeOffNames(move, going, depth);
      this.#place(move, [...going.keys()], destinations.of(move));
    }
    return partMoves;
  }

  /** Put the rows into another taxon, and pass them on if that one is merged too. */
  #merge(change, rows, wholes, passed = []) {
    const destination = this.#destinations.of(change);
    this.#place(change, rows, destination);
    const next = wholes.get(destination.colors.at(-1));
    if (next?.action !== "merge" || next === change) return;
    if (passed.includes(next)) this.#claims.contradict(next, change, next.current[next.depth]);
    else this.#merge(next, rows, wholes, [...passed, change]);
  }
}

/** A row that several changes take goes with the first that takes least along with it. */
function share(goings) {
  const takers = new Map();
  for (const [, going] of goings) {
    for (const [row, keptFrom] of going) {
      if (keptFrom > (takers.get(row)?.get(row) ?? -1)) takers.set(row, going);
    }
  }
  return goings.map(([change, going]) => [change, new Map([...going].filter(([row]) => takers.get(row) === going))]);
}
