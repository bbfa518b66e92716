// From the bytes of a delimited file to its cells, by the rules of read/decoding.py and read/tables/grid.py.

const USE_DECISIONS = "or give it to taxcord with --decisions.";
const WORKBOOK = `This is a workbook or an archive. Save its table as CSV, ${USE_DECISIONS}`;
const REFUSED_STARTS = [
  [[0x50, 0x4b, 0x03, 0x04], WORKBOOK],
  [[0xd0, 0xcf, 0x11, 0xe0], "This is an old or encrypted workbook. Save its table as CSV."],
  [[0x1f, 0x8b], `This file is compressed. Unpack it, ${USE_DECISIONS}`],
];
const FORMULA_GUARD = /^'[' ]*[=+\-@\t\r]/;

export const errorAt = (line, cause) => new Error(`Line ${line}: ${cause}.`);

/** The `text`, with `\n` as the only line end, and a word that shows it if its encoding is `guessed`. */
export function readText(bytes) {
  for (const [start, refusal] of REFUSED_STARTS) {
    if (start.every((byte, at) => bytes[at] === byte)) throw new Error(refusal);
  }
  const certain = decodeUnicode(bytes);
  // Without `stream`, some versions of Node take this encoding for Latin-1.
  const text = (certain ?? new TextDecoder("windows-1252").decode(bytes, { stream: true }))
    .replaceAll("\ufeff", "")
    .replace(/\r+\n?/g, lineEnds);
  if (text.includes("\0")) throw new Error("This file is not text. Save the table as CSV.");
  if (!text.trim()) throw new Error("This file is empty.");
  return { text, guessed: certain === null ? firstWordBeyondAscii(text) : null };
}

const lineEnds = (run) => (run.endsWith("\n") ? "\n" : "\n".repeat(run.length));

function decodeUnicode(bytes) {
  if (bytes[0] === 0xff || bytes[1] === 0) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return null;
  }
}

function firstWordBeyondAscii(text) {
  const { 0: word, index } = text.match(/\w{0,30}[^\p{ASCII}][^\s,;"]{0,30}/u);
  return { word, line: text.slice(0, index).split("\n").length };
}

/** Each row as `{ line, cells, fault }`. A fault counts only if the delimiter proves to be right. */
export function splitRows(text, delimiter) {
  const rows = [];
  for (let at = 0, line = 1; at < text.length; ) {
    const row = { line, cells: [], fault: "" };
    do {
      const { end, cell, fault } = cellAt(text, at, delimiter);
      row.cells.push(FORMULA_GUARD.test(cell) ? cell.slice(1) : cell);
      row.fault ||= fault;
      for (; at <= end; at++) if (text[at] === "\n") line++;
    } while (text[at - 1] === delimiter);
    rows.push(row);
  }
  return rows;
}

function cellAt(text, start, delimiter) {
  const endsCell = (at) => at >= text.length || text[at] === delimiter || text[at] === "\n";
  const opening = afterSpaces(text, start);
  const isQuoted = text[opening] === '"';
  const closing = isQuoted ? closingQuote(text, opening) : -1;
  if (closing >= 0 && endsCell(afterSpaces(text, closing + 1))) {
    const cell = text.slice(opening + 1, closing).replaceAll('""', '"');
    const swallowsRows = cell.includes("\t") && cell.includes("\n");
    const fault = swallowsRows && "a cell in double quotes holds both a tab and a line break";
    return { end: afterSpaces(text, closing + 1), cell: cell.trim(), fault };
  }
  let end = opening;
  while (!endsCell(end)) end++;
  // Tables with tabs are often written without quoting.
  const fault = isQuoted && delimiter !== "\t" && "a cell opens with a double quote but does not end with one";
  return { end, cell: text.slice(opening, end).trim(), fault };
}

function afterSpaces(text, start) {
  let at = start;
  while (text[at] === " ") at++;
  return at;
}

function closingQuote(text, opening) {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}
