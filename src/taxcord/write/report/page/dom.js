// Building elements. Users' text enters the page only as text nodes and attribute values.

export const byId = (id) => document.getElementById(id);

export function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...children.filter(Boolean));
  return element;
}

/** An HTML element. An attribute whose value is a function listens for that event. */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A name in which a line may break before a word that follows an underscore, unless it is as short as an accession. */
export function breakable(name) {
  if (name.length <= 16) return [name];
  return name.split(/(?<=_)(?=\p{L}{3})/u).flatMap((word, at) => (at ? [html("wbr"), word] : [word]));
}

export function download(name, blob) {
  const address = URL.createObjectURL(blob);
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

export const button = (attributes, ...children) => html("button", { type: "button", ...attributes }, ...children);

export function joined(elements, separator) {
  return elements.flatMap((element, at) => (at ? [separator, element] : [element]));
}

/** Replaces only the children that differ, so that a click that is under way on another still lands. */
export function patch(parent, children) {
  if (parent.children.length !== children.length) return parent.replaceChildren(...children);
  children.forEach((child, at) => child.isEqualNode(parent.children[at]) || parent.children[at].replaceWith(child));
}

/** Scrolls a box, and never the page, until an element shows below the `covered` pixels at its top. */
export function reveal(element, box, covered = 0) {
  const [own, outer] = [element, box].map((one) => one.getBoundingClientRect());
  const [above, below] = [outer.top + covered - own.top, own.bottom - outer.top - box.clientHeight];
  box.scrollTop += above > 0 ? -Math.ceil(above) : Math.ceil(Math.max(0, below));
}

/** Makes a row of buttons one stop for the Tab key, within which the arrows move. */
export function roving(group, onArrive = () => {}) {
  const buttons = () => [...group.querySelectorAll("button")];
  const makeStop = (stop) => buttons().forEach((one) => one.setAttribute("tabindex", one === stop ? 0 : -1));
  makeStop(buttons()[0]);
  group.addEventListener("keydown", (event) => {
    const shown = buttons().filter((one) => one.offsetParent);
    const at = shown.indexOf(event.target);
    const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % shown.length, Home: 0, End: -1 }[event.key];
    if (to === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    makeStop(shown.at(to));
    onArrive(shown.at(to));
    shown.at(to).focus();
  });
}
