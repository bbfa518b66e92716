// The controls above the list of proposals: the filter, and marking all that it shows.

import { filterProposals } from "../actions.js";
import { byId, html } from "../dom.js";
import { ranks } from "../model.js";
import { Combobox } from "../search/combobox.js";
import { Source } from "../search/matching.js";
import { derived, state, watch } from "../state.js";
import { counted, thousands } from "../words.js";
import { decide, settle } from "./actions.js";
import { NO_FILTER, STATUSES } from "./filter.js";
import { passing, shownProposals, touchedTaxa } from "./listing.js";

const MENUS = ["rank", "action", "status"];
const BOUNDS = ["least", "below"];
const control = (key) => byId(`filter-${key}`);

const taxonSources = derived([], () => {
  const taxa = [...touchedTaxa().values()].sort((a, b) => b.proposals.size - a.proposals.size);
  const describe = ({ key, name, rankName, parent, proposals }) => ({
    remark: `${rankName}${parent && ` in ${parent}`} · ${counted(proposals.size, "proposal")}`,
    pick: () => filterProposals({ taxon: { key, name } }),
  });
  return [Source.of(taxa, describe)];
});

export function setUpFilters() {
  control("rank").append(...ranks.map(({ name }) => html("option", { value: name }, name)));
  control("status").append(...Object.keys(STATUSES).map((value) => html("option", { value })));
  for (const key of MENUS)
    control(key).addEventListener("change", () => filterProposals({ [key]: control(key).value }));
  for (const key of BOUNDS) {
    control(key).addEventListener("input", () => filterProposals({ [key]: boundIn(control(key)) }));
  }
  const taxon = control("taxon");
  new Combobox(taxon, taxonSources, "No proposal touches a taxon of that name");
  taxon.addEventListener("input", () => taxon.value || filterProposals({ taxon: null }));
  taxon.addEventListener("blur", showTaxon); // half a name filters nothing, and must not seem to
  byId("filter-clear").addEventListener("click", () => filterProposals(NO_FILTER));

  for (const one of byId("mark-all").children) {
    one.addEventListener("click", () => decide([...shownProposals()], one.value));
  }
  for (const one of byId("settle-all").children) {
    const winnerOf = (entry) => (one.value === "ours" ? entry : entry.rivals.at(-1));
    one.addEventListener("click", () => settle([...shownProposals()], winnerOf));
  }
  watch(["filter"], showFilter);
  watch(["filter", "entries", "forecast"], showCounts);
}

const boundIn = (input) => (input.value === "" ? null : input.valueAsNumber);

function showTaxon() {
  control("taxon").value = state.filter.taxon?.name ?? "";
}

function showFilter() {
  const { filter } = state;
  showTaxon();
  for (const key of MENUS) control(key).value = filter[key];
  for (const key of BOUNDS) {
    if (boundIn(control(key)) !== filter[key]) control(key).value = filter[key] ?? "";
  }
  const isSet = (key) => filter[key] !== NO_FILTER[key];
  for (const key of Object.keys(NO_FILTER)) control(key).classList.toggle("set", isSet(key));
  byId("filter-clear").disabled = !Object.keys(NO_FILTER).some(isSet);
}

function showCounts() {
  for (const option of control("status").options) {
    const count = option.value && ` (${thousands(passing({ ...state.filter, status: option.value }).length)})`;
    option.textContent = STATUSES[option.value][0] + count;
  }
  const { size } = shownProposals();
  byId("shown-count").textContent = `All ${thousands(size)}:`;
  byId("mark-all").hidden = state.filter.status === "disputed";
  byId("settle-all").hidden = state.filter.status !== "disputed";
  for (const one of byId("bulk").querySelectorAll("button")) one.disabled = size === 0;
}
