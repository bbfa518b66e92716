// Numbers and names in words.

const numberFormat = new Intl.NumberFormat("en-US");
export const thousands = (count) => numberFormat.format(count);
export const counted = (count, one, many = `${one}s`) => `${thousands(count)} ${count === 1 ? one : many}`;
export const leavesText = (count) => counted(count, "leaf", "leaves");
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

export const abbreviated = (name) => name.replace(/\bCandidatus(?=[ _])/, "Ca.");

/** Rounded towards the middle, so that only all is 100% and only none is 0%. */
export const percent = (share) => `${clamp(Math.round(100 * share), share > 0 ? 1 : 0, share < 1 ? 99 : 100)}%`;

/** Rounded down, so that `--accept` with the figure that is shown takes the proposal. */
export function confidenceText(confidence) {
  const hundredths = Math.round(100 * confidence);
  return ((hundredths / 100 > confidence ? hundredths - 1 : hundredths) / 100).toFixed(2);
}
