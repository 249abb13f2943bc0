/**
 * The shortest of several runs, which is the one least disturbed by the rest of the machine.
 * @param {number} runs
 * @param {() => Promise<unknown>} work
 */
export async function bestSeconds(runs, work) {
  let best = Infinity;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}
