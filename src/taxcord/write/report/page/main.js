// Sets up the views, each of which watches the state, and shows the first state.

import { chooseRank } from "./actions.js";
import { DATA } from "./data.js";
import { byId, roving } from "./dom.js";
import { setUpKeys } from "./keys.js";
import { ranks } from "./model.js";
import { keepPlace, recallPlace } from "./place.js";
import { setUpBar } from "./review/bar.js";
import { setUpEditor } from "./review/editor.js";
import { setUpFilters } from "./review/filters.js";
import { keepMarks } from "./review/keeping.js";
import { setUpLoading } from "./review/loading.js";
import { setUpVerdict } from "./review/verdict.js";
import { setUpSearch } from "./search/search.js";
import { setUpCard } from "./side/card.js";
import { setUpLists } from "./side/lists.js";
import { state, update, watch } from "./state.js";
import { TreePane } from "./tree/pane.js";

function setUpRanks() {
  const controls = document.querySelectorAll("[data-rank]");
  for (const control of controls) control.addEventListener("click", () => chooseRank(ranks[control.dataset.rank]));
  roving(byId("ranks"), (control) => control.click());
  watch(["rank"], () => {
    for (const control of controls) {
      const chosen = ranks[control.dataset.rank] === state.rank;
      if (control.tagName === "TR") control.classList.toggle("chosen", chosen);
      else Object.assign(control, { ariaPressed: chosen, tabIndex: chosen ? 0 : -1 });
    }
  });
}

/** Where it would cover the workspace, it is closed at first, and gives way to any work. */
function setUpSummary(summary) {
  const giveWay = () => {
    if (getComputedStyle(summary.lastElementChild).position === "absolute") summary.open = false;
  };
  for (const type of ["pointerdown", "focusin"]) byId("explorer").addEventListener(type, giveWay);
  watch(["rank"], giveWay);
  addEventListener("beforeprint", () => summary.toggleAttribute("open", true));
}

function setUpFrame() {
  document.body.classList.add("workspace");
  if (byId("summary")) setUpSummary(byId("summary"));
  byId("show-help").addEventListener("click", () => byId("help").showModal());
  for (const one of document.querySelectorAll("dialog .cancel")) {
    one.addEventListener("click", () => one.closest("dialog").close());
  }
}

setUpFrame();
setUpRanks();
setUpSearch();
if (DATA.review) {
  keepMarks();
  setUpFilters();
  setUpVerdict();
  setUpEditor();
  setUpLoading();
  setUpBar();
}
setUpLists();
setUpCard();
new TreePane();
keepPlace();
setUpKeys();

state.tab = state.entries.some(({ mark }) => mark.decision) ? "proposals" : byId("explorer").dataset.list;
update({ ...state, ...recallPlace() });
