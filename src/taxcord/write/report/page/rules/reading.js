// What `export` reads in a row of the saved table, as review/lineages.py does.
// A table holds only names, so it is by its name that a row refers to a part.

import { goalOf, nameOf, spellLineage, unnamed } from "./change.js";
import { firstUnder, groupBy, isSame, padded } from "./lists.js";
import { withoutSuffixes } from "./names.js";

/** To `export`, splits that list the same members of one taxon are one split, whatever their ids. */
export function withIdsOfSubjects(changes) {
  const ids = new Map();
  const idOf = ({ id, current, members }) => firstUnder(ids, JSON.stringify([current, [...members].sort()]), id);
  return changes.map((change) => (change.action === "split" ? { ...change, id: idOf(change) } : change));
}

export class Reading {
  #catalog;
  #proposals;
  #byName;
  #byTaxon;

  constructor(catalog, proposals, changes) {
    this.#catalog = catalog;
    this.#proposals = proposals;
    const splits = changes.filter(({ action }) => action === "split");
    this.#byName = groupBy(splits, (split) => `${split.depth} ${nameOf(split)}`);
    this.#byTaxon = groupBy(splits, (split) => `${split.depth} ${withoutSuffixes(split.current.at(-1))}`);
  }

  /** Whether the row's id says that taxcord proposed this, whatever the parts are called. */
  isOriginal(change) {
    const proposal = this.#proposals[change.number];
    const sorted = ({ members }) => [...members].sort();
    return (
      spellLineage(unnamed(change)) === spellLineage(unnamed(proposal)) &&
      (change.members === proposal.members || isSame(sorted(change), sorted(proposal)))
    );
  }

  /** A name that could be the earlier one of several parts, and so stops `export`. */
  unclearName(change) {
    return this.#newNames(change).find(({ depth, name }) => this.#renamedFrom(depth, name).length > 1)?.name;
  }

  /** A name that no row gives is a new taxon if a person typed it, and else a refused part. */
  partsOf(change) {
    const made = [];
    const orphans = [];
    for (const { depth, name } of this.#newNames(change)) {
      const [split] = this.#byName.get(`${depth} ${name}`) ?? this.#renamedFrom(depth, name);
      const origin = split?.current ?? this.#origin(change, depth);
      if (origin) (split ? made : orphans).push({ depth, split: split?.id ?? "", origin });
    }
    const parts = [...made, ...orphans];
    if (!orphans.length || this.isOriginal({ ...change, parts })) return parts;
    const lowest = change.lineage[Math.max(...parts.map(({ depth }) => depth))];
    const isExplained = mentions(this.#proposals[change.number].sentence, lowest);
    return isExplained && !this.isOriginal({ ...change, parts: made }) ? parts : made;
  }

  #newNames(change) {
    const names = change.action === "split" ? goalOf(change) : change.lineage;
    const all = names.map((name, depth) => ({ depth, name }));
    return all.filter(({ depth, name }) => name && !this.#catalog.has(depth, name));
  }

  /** The splits whose part had this name, if none has it now. Only their explanations still tell. */
  #renamedFrom(depth, name) {
    const stem = withoutSuffixes(name);
    if (stem === name || this.#byName.has(`${depth} ${name}`)) return [];
    return (this.#byTaxon.get(`${depth} ${stem}`) ?? []).filter((split) => {
      const advice = this.#proposals[split.number].sentence.split("Call ").at(-1);
      return mentions(advice, name) && !mentions(advice, nameOf(split));
    });
  }

  /** The taxon that a name with a suffix would be a part of, if there is just one. */
  #origin({ current, lineage }, depth) {
    const stem = withoutSuffixes(lineage[depth]);
    if (stem === lineage[depth]) return null;
    if (withoutSuffixes(current[depth]) === stem) return current.slice(0, depth + 1);
    const near = this.#catalog.lineagesLike([...lineage.slice(0, depth), stem]);
    const found = near.length ? near : this.#catalog.lineagesLike([...padded([], depth), stem]);
    return found.length === 1 ? found[0] : null;
  }
}

function mentions(text, name) {
  const literal = name.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  return new RegExp(`(?<![\\p{L}\\p{N}_])${literal}(?![\\p{L}\\p{N}_])`, "u").test(text);
}
