// Search among leaves and the taxa of all ranks. Case is ignored, and `_` matches a space.

import { byId, html } from "./dom.js";
import { ranks, tree } from "./model.js";
import { clamp, thousands } from "./words.js";

const MOST_MATCHES = 12;
const normalized = (text) => text.toLowerCase().replaceAll("_", " ");

export class Search {
  /** `actions` has onLeaf(leaf) and onTaxon(rank, taxon). */
  constructor(actions) {
    this.input = byId("search");
    this.list = byId("matches");
    this.matches = [];
    this.sources = [
      ...ranks.map((rank) => ({ kind: rank.name, names: rank.taxonNames, go: (at) => actions.onTaxon(rank, at) })),
      { kind: "leaf", names: tree.leafNames, go: actions.onLeaf },
    ];
    this.input.addEventListener("input", () => this.update());
    this.input.addEventListener("focus", () => this.update());
    this.input.addEventListener("blur", () => this.setOpen(false));
    this.input.addEventListener("keydown", (event) => this.onKey(event));
    this.list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus
  }

  /** Whole names first, then names that start with the query, then those that contain it. */
  find(query) {
    const grades = [[], [], []];
    let total = 0;
    for (const source of this.sources) {
      source.keys ??= source.names.map(normalized);
      source.keys.forEach((key, at) => {
        const start = key.indexOf(query);
        if (start < 0) return;
        const grade = grades[key === query ? 0 : start === 0 ? 1 : 2];
        if (grade.length < MOST_MATCHES) grade.push({ source, at });
        total++;
      });
    }
    return { matches: grades.flat().slice(0, MOST_MATCHES), total };
  }

  update() {
    const query = normalized(this.input.value).trim();
    if (!query) return this.setOpen(false);
    const { matches, total } = this.find(query);
    this.matches = matches;
    this.list.replaceChildren(
      ...matches.map(({ source, at }, place) =>
        html(
          "li",
          { id: `match-${place}`, role: "option", click: () => this.go(place) },
          html("span", {}, source.names[at]),
          html("small", {}, source.kind),
        ),
      ),
    );
    const rest = total - matches.length;
    const note = total ? `and ${thousands(rest)} more` : "No leaf or taxon has that in its name";
    if (rest || !total) this.list.append(html("li", { role: "presentation" }, html("small", {}, note)));
    this.setOpen(true);
    this.activate(0);
  }

  setOpen(open) {
    this.list.hidden = !open;
    this.input.setAttribute("aria-expanded", open);
  }

  activate(place) {
    this.active = clamp(place, 0, this.matches.length - 1);
    this.matches.forEach((_, at) => this.list.children[at].setAttribute("aria-selected", at === this.active));
    this.input.setAttribute("aria-activedescendant", this.matches.length ? `match-${this.active}` : "");
  }

  go(place) {
    const match = this.matches[place];
    if (!match) return;
    this.setOpen(false);
    match.source.go(match.at);
  }

  onKey(event) {
    if (event.key === "Escape") return this.setOpen(false);
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    if (this.list.hidden) this.update();
    else if (step) this.activate(this.active + step);
    else this.go(this.active);
  }
}
