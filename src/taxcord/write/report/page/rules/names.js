// The names of parts, as model/suffixes.py and repair/names.py give them.

const ANY_SUFFIX = /(?<=[^\n])_[A-Z]{1,2}(?![^ _])/g;

/** `Bacillus cereus` for `Bacillus_A cereus_B`. */
export function withoutSuffixes(name) {
  return name.replace(ANY_SUFFIX, "");
}
