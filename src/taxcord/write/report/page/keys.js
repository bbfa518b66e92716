// The keys that work all over the page, and where the focus goes when its element is gone.

import { chooseProposal, showView } from "./actions.js";
import { DATA } from "./data.js";
import { byId } from "./dom.js";
import { decide, undo } from "./review/actions.js";
import { openForecast, saveDecisions } from "./review/bar.js";
import { openEditor } from "./review/editor.js";
import { isListed } from "./review/listing.js";
import { focusList, tables } from "./side/lists.js";
import { state, watch } from "./state.js";

const FIELDS = "input:not([type=checkbox]), select";

/** These act on the chosen proposal, and only while its row is in the open list. */
const PROPOSAL_KEYS = {
  a: (proposal) => decideAndGoOn(proposal, "accept"),
  d: (proposal) => decideAndGoOn(proposal, "drop"),
  k: (proposal) => decideAndGoOn(proposal, "keep"),
  u: (proposal) => decide([proposal], ""),
  e: openEditor,
  n: () => byId("note").focus(),
};

function decideAndGoOn(proposal, decision) {
  const next = tables.proposals.beside(proposal, 1);
  decide([proposal], decision);
  chooseProposal(next);
  focusList();
}

function focusSearch() {
  byId("search").focus();
  byId("search").select();
}

function goBack() {
  if (DATA.review && !byId("forecast").hidden) {
    openForecast(false);
    byId("outcome").focus();
  } else if (byId("summary")?.open && byId("summary").contains(document.activeElement)) {
    byId("summary").open = false;
    byId("summary").firstElementChild.focus();
  } else showView("overview");
}

function actionFor({ key, target, altKey, ctrlKey, metaKey, shiftKey, repeat, isComposing }) {
  const letter = key.toLowerCase();
  if (altKey || isComposing || document.querySelector("dialog[open]")) return null;
  if (ctrlKey || metaKey) {
    if (!DATA.review || shiftKey) return null;
    return letter === "z" ? !target.matches("input") && undo : letter === "s" && saveDecisions;
  }
  if (target.matches(FIELDS)) return (key === "Escape" || (key === "Enter" && target.matches("input"))) && focusList;
  if (key === "Escape") return goBack;
  if (key === "/") return focusSearch;
  if (key === "?") return () => byId("help").showModal();
  const { proposal, tab } = state;
  const isInSight = tab === "proposals" && proposal && isListed(proposal);
  return isInSight && !repeat && Object.hasOwn(PROPOSAL_KEYS, letter) && (() => PROPOSAL_KEYS[letter](proposal));
}

export function setUpKeys() {
  document.addEventListener("keydown", (event) => {
    const action = actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });

  // This watcher comes last, when the views have replaced, hidden or disabled what they had to.
  let focused = null;
  document.addEventListener("focusin", ({ target }) => {
    focused = target;
  });
  watch(Object.keys(state), () => {
    if (focused && !(focused.isConnected && focused.offsetParent && !focused.disabled)) refocus();
  });
  const refocus = () => [document.body, focused].includes(document.activeElement) && focusList();
}
