// The dialog in which a proposal gets another name or destination.

import { chooseProposal } from "../actions.js";
import { DATA } from "../data.js";
import { byId } from "../dom.js";
import { rules } from "../proposals.js";
import { Combobox } from "../search/combobox.js";
import { Source } from "../search/matching.js";
import { acceptAs } from "./actions.js";
import { actionBadge, lineageWith, marksWith } from "./pieces.js";

const LABELS = {
  split: ["Name of the part", "Put it under another parent"],
  merge: ["Name to merge into", "Or choose a taxon"],
  move: ["Name of the new parent", "Or choose a parent"],
  relabel: ["New label", "Or choose a taxon"],
};

/** `placed` is the edit before a name was typed, and `edit` that after. */
const draft = { proposal: null, placed: null, edit: null, sources: null };

export function setUpEditor() {
  new Combobox(byId("editor-place"), () => (draft.sources ??= [destinations()]), "No taxon that fits has that name");
  byId("editor-name").addEventListener("input", rename);
  byId("editor-name").addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault(); // or it would press the button that gets the focus back
    byId("editor-accept").click();
  });
  byId("editor-reset").addEventListener("click", () => place(null));
  byId("editor-accept").addEventListener("click", () => {
    byId("editor").close();
    acceptAs(draft.proposal, draft.edit);
    chooseProposal(draft.proposal);
  });
}

export function openEditor(proposal) {
  if (!LABELS[proposal.action]) return;
  Object.assign(draft, { proposal, sources: null });
  byId("editor-title").replaceChildren(actionBadge(proposal), proposal.subject);
  [byId("editor-name-label").textContent, byId("editor-place-label").textContent] = LABELS[proposal.action];
  byId("editor").showModal();
  place(proposal.entry.mark.edit);
}

function destinations() {
  const { proposal } = draft;
  const marks = () => marksWith(proposal, draft.edit);
  return Source.of(rules.destinations(proposal.number, marks()), (one) => ({
    remark: DATA.review.rankNames[one.depth] + (one.parent ? ` in ${one.parent}` : ""),
    pick: () => attempt(() => place(rules.goingTo(proposal.number, marks(), one))),
  }));
}

function place(edit) {
  Object.assign(draft, { placed: edit, edit });
  byId("editor-place").value = "";
  byId("editor-name").value = placedName();
  byId("editor-name").select();
  byId("editor-name").focus();
  show("");
}

const placedName = () => draft.proposal.outcomeOf(lineageWith(draft.proposal, draft.placed));

function rename() {
  const { proposal, placed } = draft;
  const name = byId("editor-name").value.trim();
  attempt(() => {
    draft.edit = name === placedName() ? placed : rules.named(proposal.number, marksWith(proposal, placed), name);
    show("");
  });
}

function attempt(change) {
  try {
    change();
  } catch (error) {
    show(error.message);
  }
}

function show(fault) {
  const spell = (lineage) => lineage.filter(Boolean).join(" › ") || "no label";
  byId("editor-now").textContent = spell(draft.proposal.current);
  byId("editor-then").textContent = spell(lineageWith(draft.proposal, draft.edit));
  byId("editor-fault").textContent = fault;
  byId("editor-accept").disabled = Boolean(fault);
}
