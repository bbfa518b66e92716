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
