// The names in a row's cells, as review/records.py and review/lineages.py read them.

import { isSuffixed, withoutSuffixes } from "../rules/names.js";

const PREFIX = /^(?:[a-z]{1,3}|D_\d+)__/;

/** Whether a name is like those that taxcord gives to the parts of a row's taxon. */
export const hasSuffix = (row, name) => isSuffixed({ current: [row.taxon] }, name);

/** `Bacillus cereus` in the part `Bacillus_A` of its genus is `Bacillus_A cereus`. */
export function inGenus(species, genus, part) {
  const rest = species.slice(genus.length);
  return species.startsWith(genus) && /^[ _]./s.test(rest) ? part + rest : species;
}

/** Whether taxcord gave the part of a split's row this name. Only its explanation outlasts edits. */
export function wasCalled(row, name) {
  const advice = row.explanation.split("Call ").at(-1);
  return advice.includes(` ${name}.`) || advice.includes(` ${name},`);
}

/** The same for a name and for the number that a spreadsheet makes of it, such as 7 of 007. */
export function asNumber(name) {
  const number = Number(name.replace(",", "."));
  return Number.isFinite(number) ? String(number) : name;
}

export class Names {
  #catalog;
  #punctuated; // by depth, the stems of the names that could pass for several, or for one after a prefix
  #mostPieces = 1; // that semicolons make of one name in the input

  constructor(catalog) {
    this.#catalog = catalog;
    const stemsOf = (byName) => [...byName.keys()].filter((name) => /;|__/.test(name)).map(withoutSuffixes);
    this.#punctuated = catalog.taxa.map((byName) => new Set(stemsOf(byName)));
    for (const names of [catalog.rowNames.values(), ...catalog.ranks.map((rank) => rank.names)]) {
      for (const name of names) this.#mostPieces = Math.max(this.#mostPieces, name.split(";").length);
    }
  }

  /** A person may type the prefix of a rank. */
  bare(depth, name) {
    return this.#isPunctuated(depth, name) ? name : name.replace(PREFIX, "");
  }

  /** At least a name for every rank. */
  lineageIn(cell) {
    const names = this.#cut(cell, (name, depth) => this.#isPunctuated(depth, name));
    while (names.at(-1) === "") names.pop();
    while (names.length < this.#catalog.ranks.length) names.push("");
    return names.map((name, depth) => this.bare(depth, name));
  }

  membersIn(row) {
    const isLeaf = (name) => this.#catalog.rowsNamed(name).length > 0;
    return [row, ...row.continued].flatMap(({ members }) => this.#cut(members, isLeaf)).filter(Boolean);
  }

  #isPunctuated(depth, name) {
    return this.#punctuated[depth]?.has(withoutSuffixes(name)) ?? false;
  }

  /** At semicolons, but not at those inside a known name. */
  #cut(cell, isKnown) {
    const pieces = cell.split(";");
    const names = [];
    for (let start = 0; start < pieces.length; ) {
      const upTo = (end) => pieces.slice(start, end).join(";").trim();
      let end = Math.min(pieces.length, start + this.#mostPieces);
      while (end > start + 1 && !isKnown(upTo(end), names.length)) end--;
      names.push(upTo(end));
      start = end;
    }
    return names;
  }
}
