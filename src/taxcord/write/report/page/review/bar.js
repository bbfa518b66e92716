// The bar at the foot: how far the review is, what `export` will do, and Undo and Save.

import { filterProposals } from "../actions.js";
import { DATA } from "../data.js";
import { byId, download, html } from "../dom.js";
import { FILE_STEM } from "../model.js";
import { currentMarks, proposals, rules } from "../proposals.js";
import { state, update, watch } from "../state.js";
import { counted, leavesText, thousands } from "../words.js";
import { undo } from "./actions.js";
import { NO_FILTER } from "./filter.js";
import { CARRIED, DECISIONS, isBlank } from "./marks.js";
import { proposalLink } from "./pieces.js";

const PAUSE = 200; // ms without a key, after which the forecast is worked out

export function setUpBar() {
  byId("undo").addEventListener("click", undo);
  byId("save-decisions").addEventListener("click", saveDecisions);
  byId("disputes").addEventListener("click", () => filterProposals({ ...NO_FILTER, status: "disputed" }));
  for (const id of ["outcome", "contradictions", "forecast-close"]) {
    byId(id).addEventListener("click", () => openForecast(byId("forecast").hidden));
  }
  watch(["entries", "history", "stored"], showTally);
  watch(["forecast"], showOutcome);
  let timer;
  watch(["entries"], () => {
    const isIdle = currentMarks().every(isBlank);
    if (!isIdle && !state.forecast) byId("outcome").textContent = "Export: …";
    byId("outcome").setAttribute("aria-busy", true);
    clearTimeout(timer);
    timer = setTimeout(() => update({ forecast: isIdle ? null : rules.forecast(currentMarks()) }), PAUSE);
  });
}

export function saveDecisions() {
  download(
    `${FILE_STEM}-decisions.tsv`,
    new Blob([rules.table(currentMarks())], { type: "text/tab-separated-values" }),
  );
}

export function openForecast(open) {
  byId("forecast").hidden = !open;
  byId("outcome").setAttribute("aria-expanded", open);
  if (!open) return;
  showForecast();
  byId("forecast").focus();
}

function showTally() {
  const count = (test) => state.entries.filter(test).length;
  const counts = [
    ...DECISIONS.map((word) => [count(({ mark }) => mark.decision === word), word]),
    [count(({ source }) => source === CARRIED), "carried over"],
  ];
  const words = counts.filter(([some]) => some).map(([some, word]) => ` · ${thousands(some)}\u00a0${word}`);
  const total = `${thousands(count(({ mark }) => mark.decision))} of ${counted(proposals.length, "proposal")} marked`;
  byId("tally").replaceChildren(html("b", {}, total), html("small", {}, words.join("")));
  byId("unstored").hidden = state.stored;

  const last = state.history.at(-1)?.words ?? "";
  Object.assign(byId("undo"), { disabled: !last, title: last && `Undo (Ctrl+Z). ${last}` });
  byId("last-step").textContent = last;
  const disputed = count(({ rivals }) => rivals.length);
  showCount("disputes", disputed, counted(disputed, "disagreement"));
}

function showCount(id, count, words) {
  Object.assign(byId(id), { hidden: count === 0, textContent: words });
}

function showOutcome() {
  const { changed, dropped, made, lost, contradictions = [], refusals = [], warnings } = state.forecast ?? {};
  const stops = contradictions.length + refusals.length;
  let words = "Export will change nothing";
  if (state.forecast) {
    words = `Export: ${leavesText(changed)} changed, ${thousands(dropped)} dropped`;
    words += ` · ${counted(made.length, "taxon", "taxa")} made, ${thousands(lost.length)} lost`;
    if (warnings.length) words += ` · ${counted(warnings.length, "warning")}`;
  }
  byId("outcome").textContent = words;
  byId("outcome").setAttribute("aria-busy", false);
  showCount("contradictions", stops, `Export will refuse: ${counted(stops, "contradiction")}`);
  if (!byId("forecast").hidden) showForecast();
}

/** A proposal with its mark, as a link. */
function marked(number) {
  const proposal = proposals[number];
  return html("div", {}, proposalLink(proposal), html("small", {}, ` · ${proposal.entry.mark.decision}`));
}

function showForecast() {
  const { contradictions = [], refusals = [], warnings = [], made = [], lost = [], offTree } = state.forecast ?? {};
  const remark = ({ proposal, cause }) => [proposal !== null && marked(proposal), cause];
  const pair = ({ one, other, subject }) => [marked(one), marked(other), `These cannot both hold for ${subject}.`];
  const byRank = (taxa) =>
    DATA.review.rankNames
      .map((rank, depth) => [rank, taxa.filter((one) => one.depth === depth).map((one) => one.name)])
      .filter(([, names]) => names.length)
      .map(([rank, names]) => [html("b", {}, `${rank}: `), names.join(", ")]);
  const others = `${counted(offTree?.changed ?? 0, "row")} changed, ${thousands(offTree?.dropped ?? 0)} dropped`;
  const sections = Object.entries({
    "Contradictions, for which export refuses the table": [...contradictions.map(pair), ...refusals.map(remark)],
    Warnings: warnings.map(remark),
    [`Taxa made (${thousands(made.length)})`]: byRank(made),
    [`Taxa that lose all their leaves (${thousands(lost.length)})`]: byRank(lost),
    "Off the tree": offTree?.changed || offTree?.dropped ? [[others]] : [],
  }).filter(([, items]) => items.length);
  byId("forecast-text").replaceChildren(
    html("p", {}, byId("outcome").textContent),
    ...sections.flatMap(([title, items]) => [
      html("h3", {}, title),
      html("ul", {}, ...items.map((item) => html("li", {}, ...item))),
    ]),
  );
}
