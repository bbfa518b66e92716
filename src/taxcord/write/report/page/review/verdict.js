// The strip under the card, in which the chosen proposal is decided, edited and annotated.

import { byId, patch } from "../dom.js";
import { state, watch } from "../state.js";
import { writeNote } from "./actions.js";
import { openEditor } from "./editor.js";
import { NOTE } from "./marks.js";
import { decisionButtons, proposalLink } from "./pieces.js";

export function setUpVerdict() {
  const note = byId("note");
  let annotated = null;
  byId("edit").addEventListener("click", () => openEditor(state.proposal));
  note.addEventListener("change", () => writeNote(annotated, note.value));
  // A note is not lost with a page that is closed while it is being typed.
  addEventListener("pagehide", () => document.activeElement === note && writeNote(annotated, note.value));

  watch(["proposal", "subject", "tab", "entries"], () => {
    const { proposal, subject, tab } = state;
    byId("verdict").hidden = !proposal || (subject !== "proposal" && tab !== "proposals");
    if (!proposal) return;
    if (proposal !== annotated) for (const id of ["verdict-subject", "verdict-buttons"]) byId(id).replaceChildren();
    patch(byId("verdict-subject"), subject === "proposal" ? [] : [proposalLink(proposal)]);
    patch(byId("verdict-buttons"), [decisionButtons(proposal)]);
    byId("edit").disabled = proposal.action === "drop";
    if (proposal !== annotated || document.activeElement !== note) note.value = proposal.entry.mark.notes[NOTE] ?? "";
    annotated = proposal;
  });
}
