// Which of the report's splits a name in a table stands for. The table may be of a run that gave
// other suffixes, and a person may have renamed a part in its own row only.

import { nameOf } from "../rules/change.js";
import { isSuffixed, withoutSuffixes } from "../rules/names.js";
import { hasSuffix, wasCalled } from "./names.js";
import { EditRefusal, MAY_MATCH, quoted, Refusal } from "./refusal.js";
import { plain } from "./rows.js";

const keyOf = (depth, name) => `${depth} ${name}`;

export class Parts {
  #subjects;
  #splits;
  #byWrittenName = new Map(); // to a split, or to undefined if the report has none like that row
  #rowOfSplit = new Map();

  constructor(subjects, rows) {
    const { names, review, proposals } = subjects;
    this.#subjects = subjects;
    this.#splits = proposals.filter((proposal) => proposal.action === "split");
    const depthOf = (row) => review.rankNames.findIndex((name) => plain(name) === plain(row.rank));
    const found = rows
      .filter((row) => row.action === "split" && depthOf(row) >= 0)
      .map((row) => ({ row, depth: depthOf(row), split: subjects.proposalOf(row) ?? this.#successorOf(row) }));
    // Other rows use the name that taxcord wrote, and people edit `proposed` first.
    for (const { row, depth, split } of found) {
      this.#name(depth, names.lineageIn(row.proposed_lineage)[depth], split);
      if (split && !this.#rowOfSplit.has(split)) this.#rowOfSplit.set(split, row);
    }
    for (const { row, depth, split } of found) this.#name(depth, names.bare(depth, row.proposed), split);
  }

  isNamed(depth, name) {
    return this.#byWrittenName.has(keyOf(depth, name));
  }

  /** The split that makes a name in the row of a proposal, or undefined for a taxon of that name. */
  splitOf(proposal, depth, name) {
    const { catalog } = this.#subjects;
    if (!name || catalog.has(depth, name)) return undefined;
    if (this.isNamed(depth, name)) {
      const split = this.#byWrittenName.get(keyOf(depth, name));
      if (!split) throw new Refusal(`this report has no part like ${quoted(name)}; ${MAY_MATCH}`);
      return split;
    }
    const ofRank = this.#splits.filter((split) => split.depth === depth);
    const alike = ofRank.filter((split) => isSuffixed(split, name) || nameOf(split) === name);
    const own = alike.find((split) => proposal.parts.some((part) => part.split === split.id));
    const renamed = alike.filter((split) => this.#wasRenamed(split, name));
    if (renamed.length === 1) return renamed[0];
    if (own && (renamed.includes(own) || !this.#rowOfSplit.has(own))) return own;
    // In the place of a part, export takes any taxon's name with a suffix for that of a refused part.
    const replacesPart =
      proposal.parts.some((part) => part.depth === depth) && catalog.has(depth, withoutSuffixes(name));
    if (own || replacesPart || renamed.length || alike.some((split) => nameOf(split) === name)) {
      throw new EditRefusal(`it is not clear which part ${quoted(name)} is; use the name in that part's row`);
    }
    return undefined;
  }

  #name(depth, name, split) {
    if (name && !this.isNamed(depth, name)) this.#byWrittenName.set(keyOf(depth, name), split);
  }

  #wasRenamed(split, name) {
    const row = this.#rowOfSplit.get(split);
    if (!row) return false;
    return row.explanation ? wasCalled(row, name) : !hasSuffix(row, row.proposed);
  }

  /** The split that makes much the same part now, although its leaves are not quite the same. */
  #successorOf(row) {
    const listed = new Set(this.#subjects.names.membersIn(row));
    const sharesMost = ({ members }) => 2 * members.filter((name) => listed.has(name)).length > listed.size;
    return this.#splits.find((split) => split.current[split.depth] === row.taxon && sharesMost(split));
  }
}
