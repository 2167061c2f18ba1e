import { expect, test } from "vitest";
import { enumerate, extract, plan, query, verify } from "../../src/index.js";
import { environmentWith, randomSearch, withRandomSplit } from "../support/random-searches.js";
import { levelDigests, manifestOf, unreduced } from "../support/runs.js";
import { expectSameSpace } from "../support/sieving.js";

const CASES = Number(process.env.SCHREIER_RANDOM_PUZZLES ?? 40);
const seen = { sieved: 0, symmetric: 0, rules: 0, unreached: 0, difference: 0, starts: 0 };

test.each(Array.from({ length: CASES }, (_, seed) => seed))(
  "the sieve agrees with the stored search on random puzzle %i",
  async (seed) => {
    const { puzzle, file, options, states, random } = randomSearch(1000 + seed);
    const pick = (items) => items[Math.floor(random() * items.length)];
    const expected = [];
    for (const { depth } of states.values()) expected[depth] = (expected[depth] ?? 0) + 1;

    for (const symmetry of ["none", "full"]) {
      const environment = environmentWith((spec) =>
        symmetry === "none" ? withRandomSplit(spec, random) : spec,
      );
      const { fileSystem } = environment;
      const all = { ...options, symmetry, environment };
      const planned = await plan(file, { ...all, run: "/stored" });
      const refusal = await plan(file, { ...all, run: "/stored", sieve: true }).catch((error) => error);
      if (refusal instanceof Error) {
        expect(refusal.message).toMatch(planned.indexSize === null ? /whole states|directed/ : /is directed/);
        continue;
      }
      const result = await enumerate(file, { ...all, run: "/stored" });
      expect(unreduced(result)).toEqual(expected);
      const stored = { result, digests: levelDigests("/stored", fileSystem) };

      for (const depth of new Set([0, pick([1, 2]), Math.floor(random() * expected.length)])) {
        const run = `/sieved-${depth}`;
        const tuning = {
          sieveOrder: pick([null, "direct", "striking"]),
          sieveWordLength: pick([0, 1, 2]),
          sieveGroupBlocks: pick([1, 4, 30, Number.POSITIVE_INFINITY]),
          spillBytes: pick([1, Number.POSITIVE_INFINITY]),
        };
        const where = JSON.stringify({ symmetry, depth, tuning });
        const sieved = await enumerate(file, { ...all, run, depth, sieve: true, tuning });
        expectSameSpace({ run, fileSystem, result: sieved }, stored, where);
        expect((await verify(run, { environment, seed, samples: 3 })).problems, where).toEqual([]);
        for await (const line of extract(run, { depth: expected.length - 1, limit: 3, environment })) {
          expect(states.get(puzzle.key(puzzle.play(line))).depth, where).toBe(expected.length - 1);
          const words = line.split(" ").filter(Boolean);
          // Each beginning of a shortest path is one too, so these cross every kind of level.
          for (let length = 0; !options.start && length <= words.length; length++)
            expect((await query(run, words.slice(0, length).join(" "), { environment })).depth, where).toBe(
              length,
            );
        }

        if (!sieved.levels.some(({ obtained }) => obtained === "sieve")) continue;
        seen.sieved++;
        seen.symmetric += Number(planned.symmetries > 1);
        seen.rules += Number(puzzle.illegal.length > 0);
        seen.starts += Number(options.start?.length > 1);
        seen.unreached += Number(manifestOf(run, fileSystem).unreached.count > 0n);
        seen.difference += Number(sieved.levels.some(({ obtained }) => obtained === "difference"));
      }
    }
  },
);

test("the random puzzles cover each kind of space", () => {
  for (const [kind, count] of Object.entries(seen)) expect(count, kind).toBeGreaterThan(0);
});
