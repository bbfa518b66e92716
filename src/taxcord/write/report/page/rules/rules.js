// The rules of `taxcord export`, for the table that the page saves. This folder is a port of repair/ and
// review/ in the package, and tests/page/test_rules_against_export.py holds the two together.
// `marks` has one mark for each proposal, by number.

import { Catalog } from "./catalog.js";
import { nameOf } from "./change.js";
import { editedChanges } from "./edited.js";
import { canGoTo, placesInInput, placesInParts, sentTo, withName } from "./editing.js";
import { forecastOf, misplacedDecisions } from "./forecast.js";
import { isSame } from "./lists.js";
import { Reading, withIdsOfSubjects } from "./reading.js";
import { formatTable, noteColumns } from "./table.js";

export class Rules {
  #review;
  #knownCatalog;
  #placesInInput;

  constructor(review) {
    this.#review = review;
  }

  get catalog() {
    this.#knownCatalog ??= new Catalog(this.#review);
    return this.#knownCatalog;
  }

  /** By number, the `lineage`, `parts` and `members` as the saved table has them. */
  changes(marks) {
    return editedChanges(this.#review.proposals, marks, (name) => this.catalog.hasAtAnyRank(name));
  }

  table(marks) {
    return formatTable(this.#review, this.changes(marks), marks);
  }

  forecast(marks) {
    const changes = withIdsOfSubjects(this.changes(marks));
    const forecast = forecastOf(this.catalog, this.#reading(changes), changes);
    forecast.refusals.push(...misplacedDecisions(marks, noteColumns(this.#review, marks)));
    return forecast;
  }

  /** The places that a proposal could go to, each with its `name`, `depth`, `parent` and `lineage`. */
  destinations(number, marks) {
    const changes = this.changes(marks);
    this.#placesInInput ??= placesInInput(this.catalog);
    const places = [...this.#placesInInput, ...placesInParts(this.catalog, changes)];
    return places.filter((place) => canGoTo(changes[number], place));
  }

  /** The edit that sends a proposal to one of its destinations, or null if that is where it went anyway. */
  goingTo(number, marks, destination) {
    return this.#unlessOriginal(number, marks, sentTo(this.changes(marks)[number], destination));
  }

  /** The edit that gives a typed name, or null likewise. Throws if `export` would read it otherwise. */
  named(number, marks, typed) {
    const name = typed.trim();
    const before = this.changes(marks);
    const change = before[number];
    const isNamesake = (one) => one.action === "split" && nameOf(one) === name;
    if (change.action === "split" && nameOf(change) !== name && before.some(isNamesake)) {
      throw new Error(`Another part is called ${name}.`);
    }
    const edit = withName(this.catalog, change, name, this.destinations(number, marks));
    const after = this.changes(withEdit(marks, number, edit));
    const wereMisread = this.#misread(before);
    const isMisread = this.#misread(after).some((one) => one === number || !wereMisread.includes(one));
    if (isMisread || !after[number].lineage.includes(name)) {
      throw new Error(`Export would take ${name} for the name of a part that another row makes. Choose another.`);
    }
    return this.#unlessOriginal(number, marks, edit);
  }

  #reading(changes) {
    return new Reading(this.catalog, this.#review.proposals, changes);
  }

  /** The numbers of the changes in whose lineage `export` would find other parts than are meant. */
  #misread(changes) {
    const reading = this.#reading(changes);
    const isMisread = (change) => {
      const meant = change.parts.filter(({ depth }) => !this.catalog.has(depth, change.lineage[depth]));
      return !isSame(splitsOf(meant), splitsOf(reading.partsOf(change)));
    };
    return changes.filter(isMisread).map(({ number }) => number);
  }

  #unlessOriginal(number, marks, edit) {
    const original = this.changes(withEdit(marks, number, null))[number];
    const substance = ({ lineage, parts, members }) => [lineage, splitsOf(parts), members];
    return isSame(substance(edit), substance(original)) ? null : edit;
  }
}

const splitsOf = (parts) => parts.map(({ split }) => split).sort();

const withEdit = (marks, number, edit) => marks.map((mark, at) => (at === number ? { ...mark, edit } : mark));
