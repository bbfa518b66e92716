// A text field with a list of the names that match. The list grows as it is scrolled.

import { html, reveal } from "../dom.js";
import { clamp, counted } from "../words.js";
import { findMatches } from "./matching.js";

const PAGE = 50;
const STEPS = new Map(Object.entries({ ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, Enter: 0 }));

export class Combobox {
  /** `sources()` gives what to search, and `nothing` is said when no name matches. */
  constructor(input, sources, nothing) {
    Object.assign(this, { input, sources, nothing, matches: [] });
    this.list = html("ul", { id: `${input.id}-matches`, role: "listbox", "aria-label": "Matches", tabindex: -1 });
    this.count = html("small");
    // The field keeps the focus.
    this.box = html("div", { class: "matches", mousedown: (event) => event.preventDefault() }, this.list, this.count);
    input.after(this.box);
    input.setAttribute("role", "combobox");
    input.setAttribute("aria-controls", this.list.id);
    input.addEventListener("input", () => this.search());
    input.addEventListener("click", () => this.search());
    input.addEventListener("blur", () => this.setOpen(false));
    input.addEventListener("keydown", (event) => this.onKey(event));
    this.list.addEventListener("scroll", () => {
      const { scrollTop, scrollHeight, clientHeight, children } = this.list;
      if (scrollTop + 2 * clientHeight > scrollHeight) this.showUpTo(children.length + PAGE);
    });
    this.setOpen(false);
  }

  search() {
    if (!this.input.value.trim()) return this.setOpen(false);
    this.matches = findMatches(this.sources(), this.input.value);
    this.count.textContent = this.matches.length ? counted(this.matches.length, "match", "matches") : this.nothing;
    this.list.replaceChildren();
    this.setOpen(true);
    this.activate(0);
  }

  showUpTo(count) {
    for (let place = this.list.children.length; place < Math.min(count, this.matches.length); place++) {
      const { source, at } = this.matches[place];
      const attributes = { id: `${this.list.id}-${place}`, role: "option", click: () => this.pick(place) };
      const remark = html("small", {}, source.describe(at).remark);
      this.list.append(html("li", attributes, html("span", {}, source.names[at]), remark));
    }
  }

  setOpen(open) {
    this.box.hidden = !open;
    this.input.setAttribute("aria-expanded", open);
  }

  activate(place) {
    this.active = clamp(place, 0, this.matches.length - 1);
    this.showUpTo(this.active + PAGE);
    const option = this.list.children[this.active];
    this.list.querySelector("[aria-selected]")?.removeAttribute("aria-selected");
    this.input.setAttribute("aria-activedescendant", option?.id ?? "");
    if (!option) return;
    option.setAttribute("aria-selected", true);
    reveal(option, this.list);
  }

  pick(place) {
    if (!this.matches[place]) return;
    const { source, at } = this.matches[place];
    this.setOpen(false);
    source.describe(at).pick();
  }

  onKey(event) {
    if (event.key === "Escape" && !this.box.hidden && this.input.closest("dialog")) {
      event.preventDefault(); // the dialog stays
      this.setOpen(false);
    }
    if (!STEPS.has(event.key) || event.isComposing) return;
    event.preventDefault();
    event.stopPropagation();
    if (this.box.hidden) this.search();
    else if (STEPS.get(event.key)) this.activate(this.active + STEPS.get(event.key));
    else this.pick(this.active);
  }
}
