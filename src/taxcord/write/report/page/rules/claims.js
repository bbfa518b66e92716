// What each change settles, and which changes cannot stand together: repair/claims.py.

import { nameOf } from "./change.js";
import { firstUnder, isSame } from "./lists.js";

export class Claims {
  #catalog;
  #destinations;

  constructor(catalog, destinations, changes) {
    this.#catalog = catalog;
    this.#destinations = destinations;
    this.contradictions = [];
    this.labels = new Map(); // by row, `{ change, destination, moves }`
    this.wholes = catalog.ranks.map(() => new Map()); // by depth and color
    this.listed = catalog.ranks.map(() => []); // splits and merges of members, by depth
    this.moving = catalog.ranks.map(() => []); // moves of members, by depth
    for (const change of changes) {
      if (change.action === "relabel") this.labels.set(change.leaves[0], this.#label(change));
      else if (!change.members.length) this.#claimTaxon(change);
      else (change.action === "move" ? this.moving : this.listed)[change.depth].push(change);
    }
    const listedDepths = new Set(changes.filter((one) => this.listed[one.depth].includes(one)).map((one) => one.depth));
    for (const depth of listedDepths) {
      this.#refuseTwoParents(this.listed[depth]);
      for (const change of this.listed[depth]) this.#weighAgainstLabels(change);
    }
    for (const { moves } of this.labels.values()) {
      for (const move of moves) this.moving[move.depth].push(move);
    }
  }

  contradict(one, other, subject) {
    this.contradictions.push({ one: one.number, other: other.number, subject });
  }

  /** To give a leaf's own taxon other parents is to move that taxon, for this one leaf. */
  #label(change) {
    const catalog = this.#catalog;
    const colors = catalog.colors.map((rank) => rank[change.leaves[0]]);
    const own = catalog.namesOf(colors);
    const moves = [];
    let staying = change;
    for (let depth = 1; depth < own.length; depth++) {
      const lineage = staying.lineage.slice(0, depth + 1);
      if (!own[depth] || lineage[depth] !== own[depth]) continue;
      const hasItsParents = [own, change.current].some((names) => isSame(names.slice(0, depth + 1), lineage));
      const isSettled = (found) => found[depth] !== colors[depth] || isSame(catalog.namesOf(found), lineage);
      if (hasItsParents || catalog.find(lineage).some(isSettled)) continue;
      moves.push({ ...staying, action: "move", depth, taxon: colors[depth], isOfLabel: true });
      staying = { ...change, lineage: [...own.slice(0, depth), ...change.lineage.slice(depth)], parts: [] };
    }
    return { change, destination: this.#destinations.of(staying), moves };
  }

  #claimTaxon(change) {
    const claims = this.wholes[change.depth];
    const other = firstUnder(claims, change.taxon, change);
    if (other === change) return;
    const [ours, theirs] = [change, other].map((one) => this.#destinations.of(one));
    const agree =
      change.action === "merge" ? isSame(ours.colors, theirs.colors) : this.#destinations.agree(ours, theirs);
    if (change.action !== other.action || !agree) this.contradict(other, change, change.current[change.depth]);
    else if (ours.depth > theirs.depth) claims.set(change.taxon, change);
  }

  #refuseTwoParents(listed) {
    const byName = new Map();
    const parents = (split) => this.#destinations.parentOf(split).colors;
    for (const split of listed.filter(({ action }) => action === "split")) {
      const other = firstUnder(byName, nameOf(split), split);
      if (other !== split && !isSame(parents(other), parents(split))) this.contradict(other, split, nameOf(split));
    }
  }

  /** A new label takes its leaf out of a list of members, but must not leave it empty. */
  #weighAgainstLabels(change) {
    const labels = change.leaves.map((row) => this.labels.get(row));
    if (labels.some((label) => !label || label.moves.length)) return;
    const target = this.#destinations.of(change).colors.at(-1);
    const parent = this.#destinations.parentOf(change);
    if (labels.some(({ destination }) => destination.colors[change.depth] === target)) return;
    const shallower = labels.filter(
      ({ destination }) => destination.depth <= parent.depth && this.#destinations.agree(destination, parent),
    );
    for (const label of shallower) this.labels.delete(label.change.leaves[0]);
    if (!shallower.length) this.contradict(labels[0].change, change, labels[0].change.members[0]);
  }
}
