// What may be said of many rows at once: the blocks of the color strip, and the runs that get a bracket.
//
// A row has `size` leaves, of which `leadCount` have its `lead`, the taxon that most of them have.

export const DOMINANT_SHARE = 0.75;

export const isDominated = (row) => row.leadCount >= DOMINANT_SHARE * row.size;

/** For each `step` rows, the taxon that fills most of them, and its share. Like neighbors are joined. */
export function stripBlocks(rows, step) {
  const blocks = [];
  for (let at = 0; at < rows.length; at += step) {
    const some = rows.slice(at, at + step);
    const filled = new Map();
    for (const { lead, leadCount, size } of some) {
      if (leadCount) filled.set(lead, (filled.get(lead) ?? 0) + leadCount / size);
    }
    if (!filled.size) continue;
    const [taxon, amount] = [...filled].reduce((most, entry) => (entry[1] > most[1] ? entry : most));
    const block = { taxon, share: amount / some.length, low: some[0].row, high: some.at(-1).row };
    const last = blocks.at(-1);
    if (last?.taxon === taxon && last.share === block.share && last.high === block.low - 1) last.high = block.high;
    else blocks.push(block);
  }
  return blocks;
}

/**
 * Runs of the rows that `counts`, each of one taxon. A run passes over up to `reach` other rows at a time,
 * as long as the taxon dominates both its rows and its leaves.
 */
export function runsOf(rows, counts, reach) {
  const runsByTaxon = new Map();
  let leaves = 0;
  for (const row of rows) {
    leaves += row.size;
    if (!counts(row)) continue;
    if (!runsByTaxon.has(row.lead)) runsByTaxon.set(row.lead, []);
    const runs = runsByTaxon.get(row.lead);
    let run = {
      taxon: row.lead,
      low: row.row,
      high: row.row,
      firstLeaf: leaves - row.size,
      endLeaf: leaves,
      ownRows: 1,
      ownLeaves: row.leadCount,
    };
    while (runs.length && canJoin(runs.at(-1), run, reach)) run = joined(runs.pop(), run);
    runs.push(run);
  }
  return [...runsByTaxon.values()].flat();
}

function canJoin(upper, lower, reach) {
  return (
    lower.low - upper.high - 1 <= reach &&
    upper.ownRows + lower.ownRows >= DOMINANT_SHARE * (lower.high + 1 - upper.low) &&
    upper.ownLeaves + lower.ownLeaves >= DOMINANT_SHARE * (lower.endLeaf - upper.firstLeaf)
  );
}

function joined(upper, lower) {
  upper.high = lower.high;
  upper.endLeaf = lower.endLeaf;
  upper.ownRows += lower.ownRows;
  upper.ownLeaves += lower.ownLeaves;
  return upper;
}
