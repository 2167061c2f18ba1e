import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { expect, test } from "vitest";

const STORAGE = ["buckets", "checkpoints"];
const BELOW_JOBS = ["group", "cube", "enumerators", ...STORAGE, "jobs", "engine"];

/** The table of docs/architecture.md. Any folder may import `base`. */
const MAY_IMPORT = {
  base: [],
  group: [],
  cube: ["group"],
  check: ["group", "cube"],
  enumerators: ["group", "cube"],
  buckets: [],
  checkpoints: ["buckets"],
  jobs: ["checkpoints"],
  engine: ["enumerators", ...STORAGE, "jobs"],
  solve: BELOW_JOBS,
  counts: [...BELOW_JOBS, "solve"],
  bounds: [...BELOW_JOBS, "solve", "counts", "check"],
  "job-list": ["jobs", "engine", "counts", "bounds"],
  api: [...BELOW_JOBS, "solve", "counts", "bounds", "check", "job-list"],
  report: ["api"],
  index: [...BELOW_JOBS, "solve", "counts", "bounds", "api", "report"],
  cli: ["index", "api", "report"],
};

const pathOf = (path) => relative(".", path).replaceAll("\\", "/").replace(/\.js$/, ".ts");
const folderOf = (path) => path.replace(/^src./, "").split(/[/.]/)[0];
const textOf = (file) => readFileSync(file, "utf8");

const sources = ["src", "enumerators", "buckets", "checkpoints"]
  .flatMap((top) => readdirSync(top, { recursive: true }).map((name) => pathOf(join(top, name))))
  .filter((file) => /\.c?ts$/.test(file));

const allImports = sources.flatMap((file) =>
  Array.from(
    textOf(file).matchAll(/((?:import|export) type [^;]*)?(?:from |import\()"(\.[^"]*)"/g),
    ([, typeOnly, path]) => {
      const target = pathOf(resolve(dirname(file), path));
      return { file, target, from: folderOf(file), to: folderOf(target), isTypeOnly: typeOnly !== undefined };
    },
  ),
);
const imports = allImports.filter(({ from, to }) => from !== to);
const between = (from, to) => imports.filter((each) => each.from === from && each.to === to);
const distinct = (items) => [...new Set(items)].sort();

test("imports follow the table", () => {
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(({ from, to }) => to !== "base" && !MAY_IMPORT[from].includes(to))).toEqual([]);
});

test("a report and the command line use only the library's calls", () => {
  const fromApi = (folder) => between(folder, "api").map(({ target }) => target);
  expect(fromApi("index")).toEqual(expect.arrayContaining(fromApi("report")));
  expect(fromApi("index")).toEqual(expect.arrayContaining(fromApi("cli")));
});

test("the engine opens spaces in one file, and elsewhere knows only their interface", () => {
  const opening = between("engine", "enumerators").filter(({ isTypeOnly }) => !isTypeOnly);
  expect(distinct(opening.map(({ file }) => file))).toEqual(["src/engine/spaces.ts"]);
});

test("the runtime knows no search, and there is one place where threads start", () => {
  const runtime = sources.filter((file) => folderOf(file) === "jobs");
  expect(runtime.filter((file) => /\b(SEARCH_FORMAT|Space|Segment|levelAt)\b/.test(textOf(file)))).toEqual(
    [],
  );
  expect(sources.filter((file) => /"(node:worker_threads|piscina)"/.test(textOf(file))).sort()).toEqual([
    "src/jobs/threads/entry.ts",
    "src/jobs/threads/loader.cts",
    "src/jobs/threads/pool.ts",
  ]);
});

test("nothing that the checker loads, however indirectly, is a kernel, a cached table or a prover", () => {
  const loaded = new Set(sources.filter((file) => folderOf(file) === "check"));
  for (const file of loaded)
    for (const each of allImports) if (each.file === file && !each.isTypeOnly) loaded.add(each.target);
  expect(distinct([...loaded].map(folderOf))).toEqual(["base", "check", "cube", "group"]);
  expect([...loaded].filter((file) => /kernel|workspace|table-cache/.test(file))).toEqual([]);
});

test("the provers take from the checker only the format of a certificate", () => {
  expect(distinct(between("bounds", "check").map(({ target }) => target))).toEqual([
    "src/check/certificate.ts",
  ]);
});

test("no two files export the same name", () => {
  const declaration = /^export (?:abstract |async )?(?:function\*?|const|class|interface|type) (\w+)/gm;
  const names = sources
    .filter((file) => !file.endsWith(".kernel.ts"))
    .flatMap((file) => distinct(Array.from(textOf(file).matchAll(declaration), ([, name]) => name)));
  expect(names.filter((name, place) => names.indexOf(name) !== place)).toEqual([]);
});

// The linter finds cycles among files.
test("no folder imports itself by way of others", () => {
  for (const start of Object.keys(MAY_IMPORT)) {
    const reached = new Set(imports.filter(({ from }) => from === start).map(({ to }) => to));
    for (const folder of reached) for (const { from, to } of imports) if (from === folder) reached.add(to);
    expect(reached).not.toContain(start);
  }
});
