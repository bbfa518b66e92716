// Loading saved tables, by the button or by dropping them on the page.

import { filterProposals } from "../actions.js";
import { DATA } from "../data.js";
import { byId, html } from "../dom.js";
import { state } from "../state.js";
import { readTable } from "../table/read.js";
import { counted, thousands } from "../words.js";
import { mergeMarks } from "./actions.js";
import { NO_FILTER } from "./filter.js";

const MOST_BYTES = 200e6;
const MOST_UNREAD = 500;

export function setUpLoading() {
  const input = byId("table-file");
  byId("load").addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    load([...input.files]);
    input.value = ""; // so that the same file can be chosen again
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") load([...event.dataTransfer.files]);
    });
  }
  byId("loaded-disputes").addEventListener("click", () => {
    byId("loaded").close();
    filterProposals({ ...NO_FILTER, status: "disputed" });
  });
}

async function load(files) {
  const sections = [];
  for (const file of files) sections.push(html("h2", {}, file.name), ...(await loadOne(file)));
  if (!sections.length) return;
  byId("loaded-text").replaceChildren(...sections);
  byId("loaded-disputes").hidden = !state.entries.some((entry) => entry.rivals.length);
  if (!byId("loaded").open) byId("loaded").showModal();
}

/** Returns what became of it, in words. */
async function loadOne(file) {
  let table;
  try {
    if (file.size > MOST_BYTES) throw new Error("It is too large for a table of decisions.");
    table = readTable(new Uint8Array(await file.arrayBuffer()), DATA.review);
  } catch (error) {
    return [html("p", { role: "alert", class: "fault" }, `Nothing was loaded. ${error.message}`)];
  }
  const counts = mergeMarks(table.marks, file.name);
  const results = [
    [counts.taken, "taken, where you had no mark"],
    [counts.same, "the same as yours"],
    [counts.disputed, "different from yours; yours count until you settle them"],
    [counts.noted, "with only a note"],
    [table.rows - table.marks.length - table.unread.length, "not marked"],
  ];
  const items = results.filter(([count]) => count > 0).map(([count, words]) => `${thousands(count)} ${words}`);
  const total = html("p", {}, `Of ${counted(table.rows, "row")}:`);
  return [total, list(items), ...encodingWarning(table.guessed), ...unreadRows(table.unread)];
}

function encodingWarning(guessed) {
  if (!guessed) return [];
  const reading = `The file was read as Windows-1252, which gives “${guessed.word}” in line ${guessed.line}.`;
  return [html("p", { role: "alert" }, `${reading} If that is wrong, undo, and save it as UTF-8.`)];
}

function unreadRows(unread) {
  if (!unread.length) return [];
  const lines = unread.slice(0, MOST_UNREAD).map(({ line, subject, cause }) => `Line ${line}, ${subject}: ${cause}`);
  if (lines.length < unread.length) lines.push(`and ${thousands(unread.length - lines.length)} more`);
  const words = `${counted(unread.length, "row")} could not be loaded, and will not be in the table that you save:`;
  return [html("p", { role: "alert", class: "fault" }, words), list(lines)];
}

const list = (items) => html("ul", {}, ...items.map((item) => html("li", {}, item)));
