import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { expect, test } from "vitest";

const LEAVES = ["base"];
const CORE = ["group", "cube", "enumerators", "buckets", "checkpoints", "engine", "jobs"];

/** The table of docs/architecture.md. Any folder may import the leaves. */
const MAY_IMPORT = {
  ...Object.fromEntries(LEAVES.map((leaf) => [leaf, []])),
  group: [],
  cube: ["group"],
  enumerators: ["group", "cube"],
  buckets: [],
  checkpoints: ["buckets"],
  engine: ["enumerators", "buckets", "checkpoints"],
  jobs: ["engine"],
  solve: CORE,
  bounds: [...CORE, "solve", "counts"],
  counts: [...CORE, "solve"],
  api: [...CORE, "solve", "bounds", "counts"],
  report: ["api"],
  index: [...CORE, "solve", "bounds", "counts", "api", "report"],
  cli: ["index", "report"],
};

const folderOf = (path) =>
  relative(".", path)
    .replace(/^src./, "")
    .split(/[\\/.]/)[0];

const imports = ["src", "enumerators", "buckets", "checkpoints"]
  .flatMap((top) => readdirSync(top, { recursive: true }).map((name) => join(top, name)))
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) =>
    Array.from(
      readFileSync(file, "utf8").matchAll(/(import type [^;]*)?(?:from |import\()"(\.[^"]*)"/g),
      ([, typeOnly, target]) => ({
        file,
        from: folderOf(file),
        target: resolve(dirname(file), target),
        to: folderOf(resolve(dirname(file), target)),
        isTypeOnly: typeOnly !== undefined,
      }),
    ),
  )
  .filter(({ from, to }) => from !== to);

test("imports follow the table", () => {
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(({ from, to }) => !LEAVES.includes(to) && !MAY_IMPORT[from].includes(to))).toEqual(
    [],
  );
});

test("a report uses only the modules of the library's calls", () => {
  const fromApi = (folder) =>
    imports.filter(({ from, to }) => from === folder && to === "api").map(({ target }) => target);
  expect(fromApi("index")).toEqual(expect.arrayContaining(fromApi("report")));
});

test("the engine knows only the interface of a space", () => {
  expect(
    imports.filter(({ from, to, isTypeOnly }) => from === "engine" && to === "enumerators" && !isTypeOnly),
  ).toEqual([]);
});

// The linter finds cycles among files.
test("no folder imports itself by way of others", () => {
  for (const start of Object.keys(MAY_IMPORT)) {
    const reached = new Set(imports.filter(({ from }) => from === start).map(({ to }) => to));
    for (const folder of reached) for (const { from, to } of imports) if (from === folder) reached.add(to);
    expect(reached).not.toContain(start);
  }
});
