// Finding names. Case is ignored, and so are `_`, `.`, `…` and extra spaces, so a name can be typed
// as the page prints it: "Ca. Parcubacteria", "Str…pneumon…".

const plain = (text) =>
  text
    .toLowerCase()
    .replace(/[\s_.…]+/g, " ")
    .trim();

/** Names to search. `describe(at)` gives a match's { remark, pick }. */
export class Source {
  constructor(names, describe) {
    Object.assign(this, { names, describe });
  }

  /** Of things that have a `name`. */
  static of(things, describe) {
    return new Source(
      things.map((thing) => thing.name),
      (at) => describe(things[at]),
    );
  }
}

/** 0 for the whole name, 1 for its start, 2 for a piece, 3 for pieces in order, or else -1. */
function grade(key, query, words) {
  let from = 0;
  for (const word of words) {
    from = key.indexOf(word, from);
    if (from < 0) return -1;
    from += word.length;
  }
  const short = key.replace("candidatus ", "ca ");
  if (key === query || short === query) return 0;
  if (key.startsWith(query) || short.startsWith(query)) return 1;
  return key.includes(query) ? 2 : 3;
}

/** All matches as { source, at }, the closest first. */
export function findMatches(sources, text) {
  const query = plain(text);
  if (!query) return [];
  const [words, grades] = [query.split(" "), [[], [], [], []]];
  for (const source of sources) {
    source.keys ??= source.names.map(plain);
    source.keys.forEach((key, at) => grades[grade(key, query, words)]?.push({ source, at }));
  }
  return grades.flat();
}
