// The proposal that a row is about, and the leaves that it lists.

import { isOfLeaf } from "../rules/change.js";
import { groupBy } from "../rules/lists.js";
import { thousands } from "../words.js";
import { asNumber, Names } from "./names.js";
import { EditRefusal, MAY_MATCH, quoted, Refusal } from "./refusal.js";
import { isCount, plain } from "./rows.js";

export class Subjects {
  #byId;
  #bySubject;

  constructor(review, catalog) {
    this.review = review;
    this.catalog = catalog;
    this.names = new Names(catalog);
    this.proposals = review.proposals.map((proposal, number) => ({ ...proposal, number }));
    this.#byId = groupBy(this.proposals, (one) => one.id);
    this.#bySubject = groupBy(this.proposals, (one) => subjectKey(one.action, one.current[one.depth], one.members));
  }

  /** Undefined if there is none. */
  proposalOf(row) {
    const candidates = row.id
      ? this.#byId.get(row.id)
      : this.#bySubject.get(subjectKey(row.action, row.taxon, this.names.membersIn(row)));
    const fitting = (candidates ?? []).filter((proposal) => this.#fits(row, proposal));
    return fitting.length === 1 ? fitting[0] : undefined;
  }

  /** The proposal's own list, unless the row has another. */
  membersOf(row, proposal) {
    const own = new Set(proposal.members);
    const byNumber = new Map(proposal.members.map((name) => [asNumber(name), name]));
    const restored = (name) => (own.has(name) ? name : (byNumber.get(asNumber(name)) ?? name));
    const listed = this.names.membersIn(row).map(restored);
    if (!listed.length && own.size) throw new Refusal("it lists no members");
    if (listed.length && isCount(row.leaves) && Number(row.leaves) !== listed.length) {
      const cause = `its number of leaves is not the ${thousands(listed.length)} that it lists`;
      throw new EditRefusal(`${cause}; correct it, or bring back the rows that continue the list`);
    }
    const members = [...new Set(listed)];
    const stranger = members.find((name) => !own.has(name) && !this.#mayJoin(name, proposal));
    if (stranger) throw new EditRefusal(`the page cannot add ${quoted(stranger)} to it; ${MAY_MATCH}`);
    return members.length === own.size && members.every((name) => own.has(name)) ? proposal.members : members;
  }

  #fits(row, { action, depth, current }) {
    const written = this.names.lineageIn(row.current_lineage);
    return (
      row.action === action &&
      plain(row.rank) === plain(this.review.rankNames[depth]) &&
      (row.taxon === current[depth] || (isOfLeaf(row) && row.current_lineage)) &&
      current.every((name, at) => !name || !written[at] || name === written[at])
    );
  }

  /** The page knows only the leaves that some proposal lists. */
  #mayJoin(name, proposal) {
    if (isOfLeaf(proposal) || !proposal.members.length) return false;
    const { catalog } = this;
    const [row, fellow] = [name, proposal.members[0]].map((one) => catalog.rowsNamed(one)[0]);
    return catalog.onTree[row] && catalog.colors[proposal.depth][row] === catalog.colors[proposal.depth][fellow];
  }
}

function subjectKey(action, taxon, members) {
  return JSON.stringify([action, taxon, members.map(asNumber).sort()]);
}
