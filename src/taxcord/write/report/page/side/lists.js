// The lists beside the tree, and the tabs that switch between them. Only the open one is drawn.

import { chooseTab } from "../actions.js";
import { button, byId, html, roving } from "../dom.js";
import { state, watch } from "../state.js";
import { thousands } from "../words.js";
import { LISTS } from "./columns.js";
import { Table } from "./table.js";

export const tables = {};

export function setUpLists() {
  for (const [name, list] of Object.entries(LISTS)) {
    tables[name] = new Table(name, list);
    const attributes = { role: "tab", id: `${name}-tab`, "aria-controls": `${name}-panel` };
    byId("tabs").append(button({ ...attributes, click: () => chooseTab(name) }, list.title, html("small")));
  }
  roving(byId("tabs"), (tab) => tab.click());
  byId("tabs").addEventListener("keydown", (event) => {
    if (event.key !== "ArrowDown") return;
    event.preventDefault();
    focusList();
  });

  let rank;
  watch(["rank", "tab", "leaf", "taxon", "proposal", "sorting", "filter", "entries", "forecast"], (changes) => {
    if (rank !== state.rank) for (const name of ["taxa", "conflicts"]) tables[name].reset();
    if ("filter" in changes) tables.proposals?.reset();
    if ("sorting" in changes) tables[state.tab].reset();
    ({ rank } = state);
    showTabs();
    tables[state.tab].show();
    // A new mark must not take the list from where it was scrolled to, and a new order starts at its top.
    if ("tab" in changes || "rank" in changes) tables[state.tab].revealChosen();
  });
}

function showTabs() {
  for (const [name, list] of Object.entries(LISTS)) {
    const [tab, count] = [byId(`${name}-tab`), list.count()];
    tab.setAttribute("aria-selected", name === state.tab);
    tab.tabIndex = name === state.tab ? 0 : -1;
    tab.lastChild.textContent = thousands(count) + (count < list.total ? ` of ${thousands(list.total)}` : "");
    tables[name].panel.hidden = name !== state.tab;
  }
}

/** The chosen row of the open list, or its first, or else its tab. */
export function focusList() {
  if (!tables[state.tab].focus()) byId(`${state.tab}-tab`).focus({ preventScroll: true });
}
