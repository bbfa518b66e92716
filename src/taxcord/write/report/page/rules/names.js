// The names of parts, as model/suffixes.py and repair/names.py give them.

import { nameOf } from "./change.js";
import { sortedBy } from "./lists.js";

const SUFFIX = /(?<=[^\n])_[A-Z]{1,2}$/;
const ANY_SUFFIX = /(?<=[^\n])_[A-Z]{1,2}(?![^ _])/g;

/** `Bacillus cereus` for `Bacillus_A cereus_B`. */
export function withoutSuffixes(name) {
  return name.replace(ANY_SUFFIX, "");
}

/** Whether a name is that of the split's taxon, but for a suffix. */
export function isSuffixed(split, name) {
  const taxon = split.current.at(-1);
  return name !== taxon && withoutSuffixes(name) === withoutSuffixes(taxon);
}

/** A for 1, Z for 26, AA for 27. */
function letters(number) {
  return number ? letters(Math.floor((number - 1) / 26)) + String.fromCharCode(65 + ((number - 1) % 26)) : "";
}

function isInGenus(species, genus) {
  return genus !== "" && species.startsWith(genus) && /^[ _]./s.test(species.slice(genus.length));
}

/** For each part in a change's lineage, the id of its split and the name that it has there. */
export const namesOfParts = ({ parts, lineage }) => parts.map(({ split, depth }) => [split, lineage[depth]]);

/**
 * The name of each split's part, by id. Names in `given` stand, and others where they are free.
 *
 * `Bacillus_A cereus` is named after the part of its genus. It follows that name, and becomes
 * `Bacillus cereus_A` if the genus is not among the splits. `namedAfter` gives the parts to follow.
 */
export function nameParts(splits, given, isInInput, namedAfter = namesOfParts) {
  const taken = new Set(given.values());
  const isInUse = (name) => taken.has(name) || isInInput(name);
  const names = new Map();
  for (const split of sortedBy(splits, (one) => [one.depth, nameOf(one).length, nameOf(one), one.id])) {
    let name = given.get(split.id) ?? nameOf(split);
    let stands = given.has(split.id);
    for (const [id, old] of namedAfter(split)) {
      const genus = names.get(id) ?? "";
      const hasFollowed = genus.length >= old.length && isInGenus(name, genus);
      if (isInGenus(name, old) && !hasFollowed) {
        name = genus && genus + name.slice(old.length);
        stands = false;
      }
    }
    if (!stands && (!name || isInUse(name))) name = furtherName(split.current[split.depth], isInUse);
    taken.add(name);
    names.set(split.id, name);
  }
  return names;
}

/** A part of `Clostridium_A` is `Clostridium_B` if there is a `Clostridium`, and else `Clostridium_A_A`. */
function furtherName(taxon, isInUse) {
  const bare = taxon.replace(SUFFIX, "");
  const stem = isInUse(bare) ? bare : taxon;
  let number = 1;
  while (isInUse(`${stem}_${letters(number)}`)) number++;
  return `${stem}_${letters(number)}`;
}

/** The same change, with these names for its own part and those that it refers to. */
export function renamed(change, names) {
  const lineage = [...change.lineage];
  for (const { depth, split } of change.parts) lineage[depth] = names.get(split) ?? lineage[depth];
  if (change.action === "split") lineage[change.depth] = names.get(change.id);
  return { ...change, lineage };
}
