// Fitting names into the room that there is, so that they can still be told apart.

import { abbreviated } from "../words.js";

export const FONT = "Helvetica, Arial, sans-serif";
const ruler = document.createElement("canvas").getContext("2d");
const TELLING_LETTERS = 3; // shown from where a name departs from its likes
const UNPRINTABLE = /(?![\t\n\r\x7f-\x9f])[\p{Cc}\p{Cs}\ufffe\uffff]/gu;

/** The text, with the characters that no XML file can hold spelled out, as words.py does it. */
export function visible(text) {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0).toString(16).padStart(2, "0");
    return code.length > 2 ? `\\u${code}` : `\\x${code}`;
  });
}

export function textWidth(text, size, bold = false) {
  ruler.font = `${bold ? "bold " : ""}${size}px ${FONT}`;
  return ruler.measureText(visible(text)).width;
}

/** The text as lines no wider than `room`. They break at spaces, and inside a word that is too long. */
export function wrap(text, room, size, bold = false) {
  const fits = (line) => textWidth(line, size, bold) <= room;
  const lines = [];
  for (const word of text.match(/\S+\s*/g) ?? []) {
    for (const piece of fits(word) ? [word] : word) {
      if (lines.length && fits(lines.at(-1) + piece)) lines[lines.length - 1] += piece;
      else lines.push(piece);
    }
  }
  return lines.map((line) => line.trimEnd());
}

/**
 * The text, shortened if it is wider than `room`. Its middle goes, unless that holds the letter at
 * the index `telling`: "Streptococcus pneumoniae R6" then becomes "Str…pneumon…".
 */
export function shorten(text, room, size, bold = false, telling = 0) {
  const width = textWidth(text, size, bold);
  if (width <= room) return text;
  const letters = [...text];
  const piece = (from, to) => letters.slice(from, to).join("");
  const word = letters.findLastIndex((letter, at) => at < telling && /[ _|]/.test(letter)) + 1;
  for (let count = Math.ceil((letters.length * room) / width); count > 3; count--) {
    const tail = Math.ceil(count / 3);
    let short = `${piece(0, count - tail)}…${piece(-tail)}`;
    if (telling + TELLING_LETTERS > count - tail && telling < letters.length - tail && count > 8) {
      const from = Math.max(word, telling + TELLING_LETTERS - (count - 3));
      const to = from + count - 3;
      if (telling + TELLING_LETTERS <= count) short = `${piece(0, count)}…`;
      else if (to >= letters.length) short = `${piece(0, count - (letters.length - from))}…${piece(from)}`;
      else short = `${piece(0, 3)}…${piece(from, to)}…`;
    }
    if (textWidth(short, size, bold) <= room) return short;
  }
  return "";
}

/** Names that may be seen together. */
export class Names {
  constructor(names) {
    this.names = names;
  }

  fit(name, room, size, bold = false) {
    const short = abbreviated(name);
    if (textWidth(short, size, bold) <= room) return short;
    return shorten(short, room, size, bold, this.telling(short));
  }

  /** Where a name departs from the one most like it, which is next to it in the alphabet. */
  telling(name) {
    this.sorted ??= [...new Set(this.names.map(abbreviated))].sort();
    this.places ??= new Map(this.sorted.map((one, place) => [one, place]));
    const [place, letters] = [this.places.get(name), [...name]];
    const common = (other = "") => {
      const others = [...other];
      const at = letters.findIndex((letter, index) => letter !== others[index]);
      return at < 0 ? letters.length : at;
    };
    return Math.max(common(this.sorted[place - 1]), common(this.sorted[place + 1]));
  }
}

const namesByList = new Map();

export function namesOf(list) {
  if (!namesByList.has(list)) namesByList.set(list, new Names(list));
  return namesByList.get(list);
}
