// What people made of a proposal, and how the work of two is put together.
//
// A mark is { decision, edit, notes }. `edit` is null or { lineage, parts, members }, and `notes`
// has a text by heading. An entry is { mark, source, rivals }: the mark that counts, where its
// verdict came from if it was not made here, and other verdicts that disagree, as { mark, source }.

export const DECISIONS = ["accept", "drop", "keep"];
export const CARRIED = "--decisions";
export const NOTE = "note";

export const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const hasVerdict = (mark) => Boolean(mark.decision || mark.edit);
export const hasNotes = (mark) => Object.values(mark.notes).some(Boolean);
export const isBlank = (mark) => !hasVerdict(mark) && !hasNotes(mark);

export function carriedEntry({ carried }) {
  return { mark: carried, source: hasVerdict(carried) ? CARRIED : "", rivals: [] };
}

/** Without the names of the parts that it refers to, which are other proposals' to give. */
function substance({ lineage, parts, members }) {
  const names = lineage.map((name, depth) => parts.find((part) => part.depth === depth)?.split || name);
  return JSON.stringify([names, [...members].sort()]);
}

/** Whether `export` would do the same for both. A proposal has `action` and its `original` change. */
export function agree(proposal, one, other) {
  const verdict = ({ decision, edit }) => {
    if (decision === "keep") return decision;
    const change = edit ?? proposal.original;
    const drops = decision === "drop" || (decision && proposal.action === "drop");
    return drops ? JSON.stringify([...change.members].sort()) : decision + substance(change);
  };
  return verdict(one) === verdict(other);
}

/** Both people's notes, and none twice. */
export function joinNotes(ours, theirs) {
  const joined = new Map(Object.entries(ours));
  for (const [heading, text] of Object.entries(theirs)) {
    const pieces = [joined.get(heading) ?? "", text].flatMap((one) => one.split(" | "));
    joined.set(heading, [...new Set(pieces)].filter(Boolean).join(" | "));
  }
  return Object.fromEntries(joined);
}

/**
 * An entry with another's mark added, and the `result`: "taken", "same", "disputed", or "noted" if
 * that has no verdict. No verdict is ever replaced.
 */
export function merge(proposal, entry, mark, source) {
  const ours = { ...entry.mark, notes: joinNotes(entry.mark.notes, mark.notes) };
  if (!hasVerdict(mark)) return { entry: { ...entry, mark: ours }, result: "noted" };
  const rivals = entry.rivals.filter((rival) => !agree(proposal, rival.mark, mark));
  if (!hasVerdict(ours)) return { entry: { mark: { ...mark, notes: ours.notes }, source, rivals }, result: "taken" };
  if (agree(proposal, ours, mark)) return { entry: { ...entry, mark: ours }, result: "same" };
  return { entry: { ...entry, mark: ours, rivals: [...rivals, { mark, source }] }, result: "disputed" };
}

/** To give a verdict settles any disagreement. */
export function withVerdict(entry, verdict, source = "") {
  const { decision = entry.mark.decision, edit = entry.mark.edit } = verdict;
  return { mark: { ...entry.mark, decision, edit }, source, rivals: [] };
}

export function withNote(entry, text) {
  const notes = Object.entries({ ...entry.mark.notes, [NOTE]: text.trim() }).filter(([, own]) => own);
  return { ...entry, mark: { ...entry.mark, notes: Object.fromEntries(notes) } };
}

/**
 * The entry that the browser kept, perhaps from an earlier run, as it stands in this one. `kept`
 * also has the `size` of the proposal and the mark that was `carried` when it was made.
 */
export function restore(proposal, kept) {
  const [fresh, source] = [carriedEntry(proposal), "this browser"];
  const { carried, size, ...entry } = kept;
  // As in review/ledger.py, no leaf is dropped unseen.
  if (entry.mark.decision === "drop" && proposal.size > size) {
    const noted = { ...fresh.mark, notes: joinNotes(fresh.mark.notes, entry.mark.notes) };
    return { ...fresh, mark: noted, rivals: [{ mark: entry.mark, source: `${source}, for fewer leaves` }] };
  }
  const isNews = !isSame(carried, fresh.mark);
  if (!isNews || !(hasVerdict(fresh.mark) || hasNotes(fresh.mark))) return entry;
  const merged = merge(proposal, fresh, entry.mark, source).entry;
  const rivals = entry.rivals.filter((rival) => !agree(proposal, rival.mark, merged.mark));
  return { ...merged, rivals: [...merged.rivals, ...rivals] };
}
