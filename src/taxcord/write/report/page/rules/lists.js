// What the rules need of lists, beyond what every browser has.

/** For sorting by numbers, texts, or lists of them. */
export function compare(one, other) {
  if (!Array.isArray(one)) return Number(one > other) - Number(one < other);
  for (let at = 0; at < Math.min(one.length, other.length); at++) {
    const order = compare(one[at], other[at]);
    if (order) return order;
  }
  return one.length - other.length;
}

export const isSame = (one, other) => compare(one, other) === 0;

export const sortedBy = (items, keyOf) => [...items].sort((one, other) => compare(keyOf(one), keyOf(other)));

export function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** What the map has under the key, after giving it this value if it had none. */
export function firstUnder(map, key, value) {
  if (!map.has(key)) map.set(key, value);
  return map.get(key);
}

export const padded = (names, length) => Array.from({ length }, (_, depth) => names[depth] ?? "");
