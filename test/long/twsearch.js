// Compares the first levels of .tws files with twsearch: node test/long/twsearch.js <its binary> <file>...
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import { timeSchreier } from "../../bench/measure.js";

/** The comparison ends with the first level of this size. */
const LARGE_LEVEL = 2000;
const PATIENCE_MS = 3000;

async function levelsByPeer(binary, file) {
  const child = spawn(binary, ["--nosymmetry", "-t", "1", "-M", "200", "-F", "-g", file], {
    stdio: ["ignore", "pipe", "ignore"],
    timeout: PATIENCE_MS,
  });
  const levels = [];
  for await (const line of createInterface(child.stdout)) {
    const count = Number(/^Dist \d+ cnt (\d+)/.exec(line)?.[1]);
    if (count > 0) levels.push(count);
    if (count >= LARGE_LEVEL) break;
  }
  child.kill();
  return levels;
}

const [binary, ...files] = process.argv.slice(2);
if (files.length === 0) throw new Error("Give the path of twsearch, and then some .tws files.");
const scratch = mkdtempSync(join(tmpdir(), "schreier-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

for (const [place, file] of files.entries()) {
  const expected = await levelsByPeer(binary, file);
  if (expected.length < 2) {
    console.log(`skipped   ${basename(file)}: twsearch gave no levels`);
    continue;
  }
  const args = ["enumerate", file, "--depth", expected.length - 1, "--run", join(scratch, `run-${place}`)];
  const found = await timeSchreier(args, { env: { SCHREIER_CACHE: join(scratch, "cache") } }).then(
    ({ result }) => result.levels.map(({ count }) => count),
    (error) => error.message,
  );
  const isRight = String(found) === String(expected);
  console.log(`${isRight ? "same     " : "DIFFERENT"} ${basename(file)}: depth ${expected.length - 1}`);
  if (!isRight) {
    console.log(`  found    ${found}\n  expected ${expected}`);
    process.exitCode = 1;
  }
}
