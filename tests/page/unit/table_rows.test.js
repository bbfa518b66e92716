import assert from "node:assert/strict";
import { test } from "node:test";
import { readText } from "../../../src/taxcord/write/report/page/table/cells.js";
import { rowsOf } from "../../../src/taxcord/write/report/page/table/rows.js";

const HEADER = "action,rank,taxon,proposed,decision";
const read = (...lines) => rowsOf(readText(Buffer.from(lines.join("\n"))).text, false);

test("text is read in the encodings that spreadsheets save", () => {
  const wide = Buffer.from("\ufeffaé€\r\nb", "utf16le");
  const forms = [
    Buffer.from("\ufeffaé€\rb"),
    Buffer.from([0x61, 0xe9, 0x80, 0x0d, 0x0a, 0x62]),
    wide,
    wide.subarray(2),
    Buffer.from(wide).swap16(),
  ];
  for (const bytes of forms) assert.equal(readText(bytes).text, "aé€\nb");
});

test("a file that is no such table is refused in plain words", () => {
  const cases = [
    [["PK\x03\x04"], /workbook.*CSV.*--decisions/],
    [["text with \0"], /not text/],
    [[" \n"], /empty/],
    [["name,genus", "a,B"], /no table of proposals/],
    [["leaf,rank,current,proposed"], /table of taxcord relabel/],
    [["leaf;rank;taxon"], /table of taxcord prune/],
    [["title", `${HEADER},Decision`], /Line 2: two columns are called decision/],
    [[HEADER, "", 'merge,genus,"A,B'], /Line 3: a cell opens with a double quote/],
    [[HEADER, 'merge,genus,A,B,"x\ty\nz"'], /Line 2: .* both a tab and a line break/],
    [[HEADER, "merge,genus,A,B,", "merge,genus,C,D,,Keep"], /Line 3: a column holds decisions/],
  ];
  for (const [lines, message] of cases) assert.throws(() => read(...lines), message);
});

test("a row keeps its line, and its cells lose quotes, blanks and the guard against formulas", () => {
  const rows = read(`${HEADER},note`, `merge, "a ""b"", c" ,'=A,'B,no,"x\ny"`, "", "MOVE,genus,C,NA,Y,NA");
  const brief = rows.map((row) => [row.line, row.action, row.rank, row.taxon, row.proposed, row.decision, row.notes]);
  assert.deepEqual(brief, [
    [2, "merge", 'a "b", c', "=A", "'B", "keep", [["note", "x\ny"]]],
    [5, "move", "genus", "C", "", "accept", []],
  ]);
});

test("NA is a name only if the input has it", () => {
  const [row] = rowsOf(`${HEADER}\nmerge,genus,A,NA,NA`, true);
  assert.deepEqual([row.proposed, row.decision], ["NA", ""]);
});

test("titles, totals and repeated headings are no rows, but those sorted above the header are", () => {
  const rows = read("Round 2,by Ann", "merge,genus,A,B,", HEADER, "move,genus,C,D,", HEADER, "2 rows");
  assert.deepEqual(
    rows.map((row) => row.taxon),
    ["A", "C"],
  );
});

test("row numbers are no notes, but text without a heading of its own is", () => {
  assert.deepEqual(read(HEADER, "1,merge,genus,A,B,x")[0].taxon, "A");
  const [row] = read(`,${HEADER},ID,`, "0,merge,genus,A,B,x,mine,look again");
  assert.equal(row.id, "");
  assert.deepEqual(row.notes, [
    ["column 7", "mine"],
    ["column 8", "look again"],
  ]);
});

test("a list of members is continued wherever its rows stand, and after its name was edited", () => {
  const header = "action,rank,taxon,proposed,leaves,members";
  const lists = (...lines) => read(header, ...lines).map((row) => [row, ...row.continued].map((one) => one.members));
  assert.deepEqual(lists("split,g,A,A_A,,b", "split,g,A,A_B,1,c", "split,g,A,A_A,2,a"), [["c"], ["a", "b"]]);
  assert.deepEqual(lists("split,g,A,New,2,a", "split,g,A,A_A,,b"), [["a", "b"]]);
});
