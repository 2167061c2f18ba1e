import { expect, test } from "vitest";
import { enumerate, extract, plan, query, verify } from "../../src/index.js";
import { environmentWith, randomSearch, withRandomSplit } from "../support/random-searches.js";
import { counts, unreduced } from "../support/runs.js";

const CASES = Number(process.env.SCHREIER_RANDOM_PUZZLES ?? 24);
const seen = { symmetric: 0, wide: 0, rules: 0, exact: 0 };

test.each(Array.from({ length: CASES }, (_, seed) => seed))(
  "random puzzle %i agrees with a plain search",
  async (seed) => {
    const { puzzle, file, options, states, random } = randomSearch(seed);
    const expected = [];
    for (const { depth } of states.values()) expected[depth] = (expected[depth] ?? 0) + 1;
    const starts = options.start ?? [""];

    const check = async (choices, environment = environmentWith()) => {
      const all = { run: "/run", ...options, ...choices, environment };
      const planned = await plan(file, { ...all, method: choices.method === "wide" ? "wide" : "auto" });
      if (planned.statesExact) expect(Number(planned.states)).toBe(states.size);
      else expect(Number(planned.states)).toBeGreaterThanOrEqual(states.size);
      // Starts that have different pieces in an orbit cannot be indexed together.
      if (planned.indexSize === null) all.method = "wide";
      else {
        const ahead = await enumerate(file, { ...all, depth: 1, lookAhead: 2 });
        expect(unreduced(ahead)).toEqual(expected.slice(0, 4));
      }
      const result = await enumerate(file, all);
      expect([unreduced(result), result.complete]).toEqual([expected, true]);

      const depth = Math.floor(random() * expected.length);
      let lines = 0;
      for await (const line of extract("/run", { depth, limit: 6, environment })) {
        const state = puzzle.play(line);
        expect(states.get(puzzle.key(state)).depth).toBe(depth);
        const { path, solution, start = 1, ...found } = await query("/run", line, { environment });
        expect([found.depth, path.split(" ").filter(Boolean).length]).toEqual([depth, depth]);
        expect(puzzle.key(puzzle.play(`${starts[start - 1]} ${path}`))).toBe(puzzle.key(state));
        expect(puzzle.key(puzzle.play(solution, state))).toBe(puzzle.key(puzzle.play(starts[start - 1])));
        lines++;
      }
      expect(lines).toBe(Math.min(6, counts(result)[depth]));
      if (all.method !== "wide" || seed % 8 === 0)
        expect((await verify("/run", { environment, samples: 2, seed })).problems).toEqual([]);
      seen.symmetric += planned.symmetries > 1;
      seen.wide += planned.indexSize === null;
      seen.exact += planned.statesExact;
      return counts(result);
    };

    const spilling = { inMemoryProducts: 0 };
    seen.rules += puzzle.illegal.length > 0;
    await check(
      { method: "blocked" },
      environmentWith((spec) => withRandomSplit(spec, random)),
    );
    await check(
      { method: "ddd", tuning: seed % 2 ? spilling : {} },
      environmentWith(seed % 3 ? undefined : (spec) => withRandomSplit(spec, random)),
    );
    const classes = await check({ method: seed % 2 ? "blocked" : "ddd", symmetry: "full" });
    const wide = await check({
      method: "wide",
      symmetry: seed % 3 ? "full" : "none",
      tuning: seed % 5 ? {} : spilling,
    });
    expect(wide).toEqual(seed % 3 ? classes : expected);
  },
);

test("the random puzzles covered symmetries, rules and exact sizes", () => {
  for (const [kind, count] of Object.entries(seen)) expect(count, kind).toBeGreaterThan(CASES / 12);
});
