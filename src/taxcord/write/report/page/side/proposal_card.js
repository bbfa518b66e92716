// What the card says of a proposal: its reason, its figures, and what stands against its mark.

import { button, html, joined } from "../dom.js";
import { proposals, savingText } from "../proposals.js";
import { recordFacts } from "../records.js";
import { settle } from "../review/actions.js";
import { CARRIED, NOTE } from "../review/marks.js";
import { actionBadge, proposalLink, verdictText } from "../review/pieces.js";
import { state } from "../state.js";
import { confidenceText, leavesText, percent, thousands } from "../words.js";

export function proposalCard(proposal) {
  const { current, lineage, entry } = proposal;
  const { edit, notes } = entry.mark;
  const origin = entry.source === CARRIED ? "carried over by --decisions" : `from ${entry.source}`;
  const record = proposal.isOfLeaf ? recordFacts(proposal.subject) : [];
  return {
    title: [actionBadge(proposal), proposal.subject],
    notices: [html("p", { class: "figures" }, figures(proposal)), ...disputes(proposal), ...objections(proposal)],
    sentence: proposal.sentence,
    facts: [
      ["Now", spellLineage(current, lineage, false)],
      [edit ? "Edited" : "Proposed", proposal.action === "drop" ? ["left out"] : spellLineage(lineage, current, true)],
      ["Mark", entry.source && [`${verdictText(proposal, entry.mark)}, ${origin}`]],
      ...[...record, ...Object.entries(notes).filter(([heading]) => heading !== NOTE)].map(([term, text]) => [
        term,
        [text],
      ]),
    ],
  };
}

/** From the last name that it shares with `other`. With `stress`, its own names are bold. */
function spellLineage(lineage, other, stress) {
  const first = lineage.findIndex((name, depth) => name !== other[depth]);
  const start = lineage.findLastIndex((name, depth) => name && depth < first);
  const names = lineage.map(
    (name, depth) => name && depth >= start && html(stress && name !== other[depth] ? "b" : "span", {}, name),
  );
  return names.some(Boolean) ? joined(names.filter(Boolean), " › ") : ["no label"];
}

function figures({ size, leaves, saves, confidence, share, isOffTree }) {
  const drawn = leaves.length < size ? ` (${leaves.length ? thousands(leaves.length) : "none"} drawn)` : "";
  return [
    isOffTree ? "kept off the tree by the screen" : leavesText(size) + drawn,
    saves && `saves about ${savingText(saves)}`,
    `confidence ${confidenceText(confidence)}`,
    share !== undefined && `in ${percent(share)} of replicates`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function disputes(proposal) {
  const { entry } = proposal;
  if (!entry.rivals.length) return [];
  const choices = [entry, ...entry.rivals].map((side) =>
    button(
      { title: "Settle it so", click: () => settle([proposal], () => side) },
      `${side === entry ? "Yours" : side.source}: `,
      html("b", {}, verdictText(proposal, side.mark)),
    ),
  );
  return [html("p", { class: "notice disputed" }, "Which counts? ", ...choices)];
}

function objections({ number }) {
  const { contradictions = [], refusals = [], warnings = [] } = state.forecast ?? {};
  const notice = (kind, ...content) => html("p", { class: `notice ${kind}` }, ...content);
  const own = (remarks) => remarks.filter(({ proposal }) => proposal === number).map(({ cause }) => cause);
  const rivals = contradictions
    .filter(({ one, other }) => one === number || other === number)
    .map(({ one, other }) => proposals[one === number ? other : one]);
  return [
    ...rivals.map((one) => notice("refused", `Contradicts the ${one.entry.mark.decision} of `, proposalLink(one))),
    ...own(refusals).map((cause) => notice("refused", cause)),
    ...own(warnings).map((cause) => notice("", cause)),
  ];
}
