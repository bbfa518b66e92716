// The strip under the card, in which the chosen proposal is decided, edited and annotated.

import { byId, patch } from "../dom.js";
import { state, watch } from "../state.js";
import { writeNote } from "./actions.js";
import { openEditor } from "./editor.js";
import { NOTE } from "./marks.js";
import { decisionButtons, proposalLink } from "./pieces.js";

export function setUpVerdict() {
  const note = byId("note");
  let shown = null;
  byId("edit").addEventListener("click", () => openEditor(state.proposal));
  note.addEventListener("input", () => writeNote(state.proposal, note.value));

  watch(["proposal", "subject", "tab", "entries"], () => {
    const { proposal, subject, tab } = state;
    byId("verdict").hidden = !proposal || (subject !== "proposal" && tab !== "proposals");
    if (!proposal) return;
    if (proposal !== shown) for (const id of ["verdict-subject", "verdict-buttons"]) byId(id).replaceChildren();
    patch(byId("verdict-subject"), subject === "proposal" ? [] : [proposalLink(proposal)]);
    patch(byId("verdict-buttons"), [decisionButtons(proposal)]);
    byId("edit").disabled = proposal.action === "drop";
    const written = (proposal.entry.mark.notes[NOTE] ?? "").replace(/[\r\n]+/g, " "); // the field has one line
    if (note.value.trim() !== written) note.value = written;
    shown = proposal;
  });
}
