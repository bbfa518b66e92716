// Building elements. Users' text enters the page only as text nodes and attribute values.

const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...children.filter(Boolean));
  return element;
}

/** An HTML element. An attribute whose value is a function listens for that event. */
function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A name in which a line may break before a word that follows an underscore, unless it is as short as an accession. */
function breakable(name) {
  if (name.length <= 16) return [name];
  return name.split(/(?<=_)(?=\p{L}{3})/u).flatMap((word, at) => (at ? [html("wbr"), word] : [word]));
}

const numberFormat = new Intl.NumberFormat("en-US");
const thousands = (count) => numberFormat.format(count);
const counted = (count, one, many = `${one}s`) => `${thousands(count)} ${count === 1 ? one : many}`;
const leavesText = (count) => counted(count, "leaf", "leaves");
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

function download(name, blob) {
  const address = URL.createObjectURL(blob);
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
