// Why a row cannot be taken.

const MOST_SHOWN = 60;

export const MAY_MATCH = "taxcord may still match it with --decisions";

export class Refusal extends Error {}

/** Its cause shows that someone has worked on the row, even if she has not decided it. */
export class EditRefusal extends Refusal {}

export const shortened = (text) => (text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}…` : text);

export const quoted = (text) => `“${shortened(text)}”`;
