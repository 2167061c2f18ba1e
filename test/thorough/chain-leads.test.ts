import { expect, test } from "vitest";
import { Compilation, transformed } from "../../enumerators/compiler/index.js";
import { ChainLeads, leadOrdersFor } from "../../enumerators/compiler/ranked/chain-leads.js";
import { rankByChain, tabulateChain } from "../../enumerators/compiler/ranked/group-chain.js";
import { openSpace, specify } from "../../enumerators/index.js";
import { indexSize } from "../../src/base/layout/index.js";
import { identity, TooMuchWork, WorkLimit } from "../../src/group/index.js";
import { enumerate, verify } from "../../src/index.js";
import { linearGroupFile } from "../support/linear-groups.js";
import { NO_CACHE } from "../support/random-searches.js";
import { newRun, unreduced } from "../support/runs.js";
import { expectSameAsWholeStates } from "../support/whole-states.js";

const OPTIONS = { metric: "qtm", symmetry: "full" };

test.each([
  { dimension: 4, prime: 2, pairs: "all", states: 20160 },
  { dimension: 4, prime: 2, pairs: "ring", states: 20160 },
  { dimension: 3, prime: 3, pairs: "all", states: 5616 },
])(
  "the leads of $dimension coordinates mod $prime with $pairs pairs hold every least member, and at last no other",
  ({ states, ...group }) => {
    const spec = specify(linearGroupFile(group), OPTIONS);
    const compilation = new Compilation({ definition: spec.definition }, spec);
    const unordered = compilation.reduced({}).core;
    for (const slotOrder of leadOrdersFor(unordered, tabulateChain(unordered, states, new WorkLimit()))) {
      const { core } = compilation.reduced({ slotOrder });
      const chain = tabulateChain(core, states, new WorkLimit());
      const ranking = rankByChain(core, chain);
      const least = identity(states).filter((rank) => {
        const state = ranking.unrank(rank);
        return core.symmetries.every((symmetry) => ranking.rank(transformed(state, symmetry)) >= rank);
      });
      const leads = new ChainLeads(core, chain, new WorkLimit());
      while (leads.extend()) {
        const listed = new Set(leads.tables.least);
        expect(least.filter((rank) => !listed.has(Math.floor(rank / leads.tables.span)))).toEqual([]);
      }
      expect([...leads.tables.least]).toEqual(least);
    }
  },
);

test.each([
  { dimension: 3, prime: 17, pairs: "ring", depth: 7 },
  { dimension: 4, prime: 7, pairs: "all", depth: 4 },
  { dimension: 5, prime: 3, pairs: "ring", depth: 6 },
  { dimension: 6, prime: 2, pairs: "all", depth: 4 },
])(
  "matrices of $dimension coordinates mod $prime with $pairs pairs are too many to list, and have under two indexes a class",
  async ({ depth, ...group }) => {
    const file = linearGroupFile(group);
    const { spec, layout, symmetryCount, size } = openSpace(specify(file, OPTIONS), NO_CACHE);
    expect(spec.indexing).toMatchObject({ ranking: "chain", leadDigits: expect.any(Number) });
    expect(Number(size) / symmetryCount).toBeGreaterThan(2 ** 24);
    expect((indexSize(layout) * symmetryCount) / Number(size)).toBeLessThan(2);
    await expectSameAsWholeStates(file, { ...OPTIONS, depth });
  },
);

test("the invertible matrices of five bits count the same with their 120 symmetries", async () => {
  const [file, run] = [linearGroupFile({ dimension: 5, prime: 2, pairs: "all" }), newRun()];
  const reduced = await enumerate(file, { ...OPTIONS, run });
  expect(Number(reduced.total)).toBeLessThan(1.1 * ((31 * 30 * 28 * 24 * 16) / 120));
  expect(unreduced(reduced)).toEqual(unreduced(await enumerate(file, { metric: "qtm", run: newRun() })));
  expect((await verify(run, { seed: 1 })).problems).toEqual([]);
});

test("a share of a limit that has no end can have one", () => {
  const share = new WorkLimit().share(1 / 4, 100);
  share.spend(100);
  expect(() => share.spend(1)).toThrow(TooMuchWork);
});
