// The view of a taxon or a proposal: its leaves in groups, each with a shaded band and a caption.
//
// A stretch of a group is a largest clade whose labeled leaves are all in that group.

import { DATA } from "../data.js";
import { KEPT, MIXED, NONE, shared, TIED_CUT, tree } from "../model.js";
import { depthOf, proposalsAt } from "../proposals.js";
import { thousands } from "../words.js";
import { Folding } from "./folding.js";
import { countIn, sharedBy } from "./layout.js";
import { SPLIT_STYLE } from "./marks.js";

const MOST_STRETCHES = 30; // beyond it, cut leaves of other taxa do not interrupt a stretch
const MOST_PLACED = 3; // stretches whose neighbors are shown

export class Parts {
  /**
   * `groupOf(leaf)` gives an index into `groups`, which have a color and a caption, or undefined.
   * The groups come from `rank`, and the tree is colored by `shownRank`.
   */
  constructor(rank, shownRank, groups, groupOf) {
    Object.assign(this, { rank, shownRank, groups });
    this.findStretches(groupOf, false);
    if (this.stretches.length > MOST_STRETCHES) this.findStretches(groupOf, true);
  }

  /** The taxon's leaves by the part that --split-cost puts them in, or else by what is proposed. */
  static ofTaxon(rank, taxon, shownRank = rank) {
    const groups = [];
    const numbers = new Map();
    const { byLeaf } = proposalsAt(rank);
    // At another rank, the taxon's hue would stand for something else.
    const color = shownRank === rank ? rank.hue(taxon) : DATA.palette.faint;
    const name = shownRank === rank ? undefined : rank.taxonNames[taxon];
    const parts = new Parts(rank, shownRank, groups, (leaf) => {
      if (rank.colors[leaf] !== taxon) return undefined;
      const [status, part] = [rank.status[leaf], rank.parts[leaf]];
      let caption = byLeaf[leaf] ? `→ ${byLeaf[leaf].labelAt(rank)}` : name;
      if (rank.taxonSplits[taxon] && status < TIED_CUT) caption = `part ${part + 1}`;
      const key = `${status} ${caption}`;
      if (!numbers.has(key)) numbers.set(key, groups.push({ color, caption, isKept: status === KEPT }) - 1);
      return numbers.get(key);
    });
    const { stretches } = parts;
    // Kept leaves hang together, so in a crowd their largest stretches can stand for them.
    const seen = groups.map(() => 0);
    const isShown = (node) => !groups[parts.group[node]].isKept || seen[parts.group[node]]++ < MOST_PLACED;
    const shown = stretches.length > MOST_STRETCHES / 2 ? stretches.filter(isShown) : stretches;
    parts.folding = Folding.aroundClades(shownRank, shown, stretches.length <= MOST_PLACED ? stretches : []);
    if (stretches.length === 1) parts.folding.unfoldSome(stretches[0]);
    return parts;
  }

  /** Its leaves among their neighbors, the bulk of the taxon that they leave, and that which they join. */
  static ofProposal(shownRank, proposal) {
    const rank = proposal.ranks.includes(shownRank) ? shownRank : proposal.bestRank(shownRank);
    const members = new Set(proposal.leaves);
    const source = proposal.taxonAt(rank);
    const name = proposal.changes(rank) && proposal.lineage[depthOf(rank)];
    const groups = [
      {
        color: SPLIT_STYLE.fill,
        opacity: 0.2,
        caption: `→ ${proposal.changes(rank) ? proposal.labelAt(rank) : proposal.outcome}`,
      },
      { color: DATA.palette.gray, caption: "the rest" }, // some hues are too like the other band's
    ];
    const parts = new Parts(rank, shownRank, groups, (leaf) => {
      if (members.has(leaf)) return 0;
      return source !== NONE && rank.colors[leaf] === source ? 1 : undefined;
    });
    const [own, rest] = [0, 1].map((group) => parts.stretches.filter((node) => parts.group[node] === group));
    const bulk = rest.filter((node) => 4 * tree.leafCount(node) > tree.leafCount(rest[0]));
    const clades = [...own, ...bulk.slice(0, MOST_PLACED)];
    const target = rank.taxonNames.indexOf(name);
    const isOneTaxon = target >= 0 && target === rank.taxonNames.lastIndexOf(name);
    const joined = isOneTaxon && own.length ? rank.nearestClade(target, proposal.leaves[0]) : NONE;
    if (joined !== NONE) clades.push(joined);
    parts.folding = Folding.aroundClades(shownRank, clades, own.slice(0, MOST_PLACED));
    parts.chiefGroup = 0;
    return parts;
  }

  /** Sets `group` by node, and `stretches` with the largest first. */
  findStretches(groupOf, passOverCut) {
    const { rank, shownRank } = this;
    const group = new Int32Array(tree.size).fill(NONE);
    tree.leafNodes.forEach((node, leaf) => {
      const isLabeled = rank.colors[leaf] !== NONE || shownRank.colors[leaf] !== NONE;
      const counts = isLabeled && !(passOverCut && rank.status[leaf] >= TIED_CUT);
      group[node] = groupOf(leaf) ?? (counts ? MIXED : NONE);
    });
    for (let node = tree.size - 1; node > 0; node--) {
      group[tree.parent[node]] = shared(group[tree.parent[node]], group[node]);
    }
    const stretches = [];
    for (let node = 0; node < tree.size; node = group[node] === MIXED ? node + 1 : tree.end[node]) {
      if (group[node] >= 0) stretches.push(this.withoutUnlabeled(node, group));
    }
    Object.assign(this, { group, stretches: stretches.sort((a, b) => tree.leafCount(b) - tree.leafCount(a)) });
  }

  /** The smallest clade that still has all of a stretch's own leaves. */
  withoutUnlabeled(node, group) {
    for (;;) {
      const own = tree.children(node).filter((child) => group[child] >= 0);
      if (own.length !== 1) return node;
      [node] = own;
    }
  }

  /** The chief band is the one to scroll to. One that also covers other leaves has a `count` to say so. */
  bands(layout) {
    const bands = [];
    for (const row of layout.rows) {
      const group = sharedBy(row.nodes, this.group);
      if (group < 0) continue;
      let band = bands.at(-1);
      if (band?.group !== group || band.high !== row.row - 1) {
        const chief = group === (this.chiefGroup ?? group);
        bands.push((band = { ...this.groups[group], group, chief, low: row.row, members: 0, size: 0 }));
      }
      band.high = row.row;
      band.members += countIn([row], (leaf) => this.group[tree.leafNodes[leaf]] === group);
      band.size += row.size;
    }
    for (const band of bands) {
      if (band.members < band.size) band.count = `${thousands(band.members)} of ${thousands(band.size)}: `;
    }
    return bands;
  }
}
