import { expect, test } from "vitest";
import { openSpace, specify } from "../../enumerators/index.js";
import { indexSize } from "../../src/base/layout/index.js";
import { enumerate } from "../../src/index.js";
import { writeScratch } from "../support/random-puzzles.js";
import { NO_CACHE } from "../support/random-searches.js";
import { newRun, unreduced } from "../support/runs.js";

function slackOf(name, options) {
  const { layout, symmetryCount, size } = openSpace(specify(name, options), NO_CACHE);
  return (indexSize(layout) * symmetryCount) / Number(size);
}

test("a law of parity between the row and the column leaves no gaps under a symmetry", () => {
  expect(slackOf("kociemba-subgroup", { symmetry: "full" })).toBeLessThan(2);
});

test("a ranking of beads has little more than one index for each class, and counts as it does without symmetry", async () => {
  const ring = Array.from({ length: 24 }, (_, place) => place);
  const block = (name, values) => `${name}\nP\n${values.map((value) => value + 1).join(" ")}\nEnd\n`;
  const file = writeScratch(
    "beads.tws",
    [
      "Set P 24 1\n",
      block(
        "Solved",
        ring.map((place) => Number(place >= 2 && place < 14)),
      ),
      block(
        "Move L",
        ring.map((place) => (place + 1) % 24),
      ),
      block(
        "Move X",
        ring.map((place) => (place < 4 ? 3 - place : place)),
      ),
    ].join(""),
  );
  expect(slackOf(file, { metric: "qtm", symmetry: "full" })).toBeLessThan(1.3);
  const search = (symmetry) => enumerate(file, { metric: "qtm", symmetry, run: newRun() });
  const [plain, reduced] = [await search("none"), await search("full")];
  expect(unreduced(reduced)).toEqual(unreduced(plain));
  expect(reduced.total).toBeLessThan(plain.total);
});
