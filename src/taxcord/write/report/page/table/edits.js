// Where a row sends its taxon or leaf, as review/lineages.py reads it, and whether that is an edit.

import { lowestDepth, lowestName } from "../rules/change.js";
import { isSame } from "../rules/lists.js";
import { hasSuffix, inGenus, wasCalled } from "./names.js";
import { EditRefusal, MAY_MATCH, quoted, Refusal } from "./refusal.js";

export class Edits {
  #subjects;
  #catalog;
  #parts;

  constructor(subjects, parts) {
    this.#subjects = subjects;
    this.#catalog = subjects.catalog;
    this.#parts = parts;
  }

  /** The `edit` of a mark. */
  of(row, proposal) {
    const members = this.#subjects.membersOf(row, proposal);
    if (proposal.action === "drop") return null;
    const written = this.#lineageOf(row, proposal, members);
    const { lineage, parts } = this.#inReportsNames(row, proposal, written);
    const isAsProposed = this.#goesAsProposed(proposal, lineage, parts);
    if (!row.id && !isAsProposed) throw new Refusal(`it has no id, and goes elsewhere than proposed; ${MAY_MATCH}`);
    if (proposal.action === "split" && proposal.depth && !row.proposed_lineage && !isAsProposed) {
      throw new Refusal("a split needs its proposed_lineage, which says where the part goes");
    }
    const isRenamed = proposal.action === "split" && lineage.at(-1) !== proposal.lineage.at(-1);
    if (isRenamed) return { lineage: written, parts, members };
    return isAsProposed && members === proposal.members ? null : { lineage, parts, members };
  }

  #lineageOf(row, proposal, members) {
    const { action, depth, current } = proposal;
    const written = this.#subjects.names.lineageIn(row.proposed_lineage);
    if (written.length > this.#catalog.ranks.length) {
      throw new EditRefusal("its proposed_lineage has more names than ranks");
    }
    const reconciled = (at) => this.#reconciled(row, proposal, members, written.slice(0, current.length), at);
    if (action !== "move") {
      const lineage = reconciled(depth);
      if (action !== "relabel" && !lineage[depth]) throw new EditRefusal(`a ${action} needs a name under proposed`);
      return lineage;
    }
    const parents = written.slice(0, depth);
    if (!row.proposed && !row.proposed_lineage) throw new EditRefusal("a move needs a parent under proposed");
    const agree = row.proposed_lineage && lowestName(parents) === row.proposed;
    const lineage = agree ? parents : reconciled(this.#depthOfParent(row.proposed, parents));
    return [...lineage.slice(0, depth), current[depth]];
  }

  /** The new parent of a move may be several ranks up. */
  #depthOfParent(name, parents) {
    const isKnown = (_, depth) => {
      const bare = this.#subjects.names.bare(depth, name);
      return this.#catalog.has(depth, bare) || this.#parts.isNamed(depth, bare);
    };
    return [parents.findLastIndex(isKnown), lowestDepth(parents), parents.length - 1].find((depth) => depth >= 0);
  }

  /** `proposed` and `proposed_lineage` say the same at `depth`, until a person edits just one. */
  #reconciled(row, proposal, members, written, depth) {
    const name = this.#subjects.names.bare(depth, row.proposed);
    const hasLineage = written.some(Boolean) || !name;
    if (hasLineage && written[depth] === name) return written;
    if (hasLineage && this.#lineageWasEdited(row, proposal, written, name)) return written;
    // With other members the id fits neither cell, so export would take proposed_lineage.
    if (hasLineage && proposal.action !== "split" && members !== proposal.members) {
      throw new EditRefusal("its members are edited, so proposed and proposed_lineage must say the same");
    }
    const current = proposal.current.slice(0, depth);
    let parents = hasLineage ? written.slice(0, depth) : current;
    if (proposal.action !== "split" && this.#catalog.has(depth, name)) {
      parents = this.#parentsOf(name, [parents, current, current.map(() => "")]);
    }
    return written.map((_, at) => (at === depth ? name : (parents[at] ?? "")));
  }

  #lineageWasEdited(row, proposal, written, name) {
    if (proposal.action !== "split") {
      const { lineage, parts } = this.#inReportsNames(row, proposal, written);
      return !this.#goesAsProposed(proposal, lineage, parts);
    }
    const [isTaxcords, isWrittenTaxcords] = [name, written.at(-1)].map((one) => hasSuffix(row, one));
    if (!name || isTaxcords !== isWrittenTaxcords) return isTaxcords || !name;
    if (wasCalled(row, written.at(-1))) return false;
    throw new EditRefusal(
      `proposed says ${quoted(name)} and proposed_lineage ${quoted(written.at(-1))}; put one in both`,
    );
  }

  #parentsOf(name, likely) {
    const found = likely.map((parents) => this.#catalog.lineagesLike([...parents, name]));
    const only = found.find((lineages) => lineages.length === 1);
    if (!only) throw new EditRefusal(`several taxa are called ${quoted(name)}; spell out proposed_lineage`);
    return only[0].slice(0, -1);
  }

  /** With the parts that a lineage refers to, under the names that they have in this report. */
  #inReportsNames(row, proposal, written) {
    const isSplit = proposal.action === "split";
    const lineage = [...written];
    const parts = [];
    for (const [depth, name] of written.slice(0, written.length - isSplit).entries()) {
      const split = this.#parts.splitOf(proposal, depth, name);
      if (!split) continue;
      parts.push({ depth, split: split.id, origin: split.current });
      lineage[depth] = split.lineage[depth];
      if (isSplit) lineage[proposal.depth] = inGenus(lineage[proposal.depth], name, lineage[depth]);
    }
    if (isSplit && isNamedByTaxcord(row, written.at(-1))) lineage[proposal.depth] = proposal.lineage.at(-1);
    return { lineage, parts };
  }

  /** Whatever a split calls its own part. */
  #goesAsProposed(proposal, lineage, parts) {
    const substance = (names, ofParts) => [
      ...names.slice(0, names.length - (proposal.action === "split")),
      ...ofParts.map((part) => part.split).sort(),
    ];
    return isSame(substance(lineage, parts), substance(proposal.lineage, proposal.parts));
  }
}

/** With no explanation to tell, an accepted suffix is taken as it is written. */
function isNamedByTaxcord(row, name) {
  return hasSuffix(row, name) && (row.explanation ? wasCalled(row, name) : row.decision !== "accept");
}
