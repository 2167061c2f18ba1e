import { spawn } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { FACE_TURNS, mayFollow, spellMoves } from "../dist/src/cube/index.js";

/** Long enough to mix the cube well. */
const SCRAMBLE_MOVES = 60;
export const PROGRAM = fileURLToPath(new URL("../bin/schreier.js", import.meta.url));
const DISK_POLL_MS = 100;

/** Files come and go while this looks, so the total is that of the files that it caught. */
function sizeOf(path) {
  try {
    const facts = statSync(path);
    if (!facts.isDirectory()) return facts.size;
    return readdirSync(path).reduce((total, name) => total + sizeOf(join(path, name)), facts.size);
  } catch {
    return 0;
  }
}

/** Runs a command to its end, and times the whole process. */
export function timeProcess(command, args, { env, cwd, input, onStart } = {}) {
  const started = performance.now();
  const child = spawn(command, args.map(String), {
    stdio: ["pipe", "pipe", "pipe", "pipe"],
    env: { ...process.env, ...env },
    cwd,
  });
  // A process that outlived a failed benchmark would slow the next one.
  const kill = () => child.kill();
  process.on("exit", kill);
  child.stdin.end(input);
  const output = ["", "", "", ""];
  for (const stream of [1, 2, 3]) child.stdio[stream].on("data", (data) => (output[stream] += data));
  onStart?.(child);
  return new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (status) => {
      process.off("exit", kill);
      const [, stdout, stderr, usage] = output;
      resolve({ status, stdout, stderr, usage, seconds: (performance.now() - started) / 1000 });
    });
  });
}

/** Runs the command line with --json, `under` another command if one is given. With `watch`, it also samples the size of that directory. */
export async function timeSchreier(
  args,
  { watch, program = PROGRAM, preload = [], under = [], expectStatus = 0, ...options } = {},
) {
  const imports = ["report-usage.js", ...preload].flatMap((name) => [
    "--import",
    new URL(name, import.meta.url).href,
  ]);
  let peakDisk = 0;
  const poll = watch && setInterval(() => (peakDisk = Math.max(peakDisk, sizeOf(watch))), DISK_POLL_MS);
  const [command, ...words] = [...under, process.execPath, ...imports, program, ...args, "--json"];
  const run = await timeProcess(command, words, options);
  clearInterval(poll);
  if (run.status !== expectStatus)
    throw new Error(`schreier ${args.join(" ")} exited with ${run.status}:\n${run.stderr}`);
  return {
    seconds: run.seconds,
    stderr: run.stderr,
    peakMemory: Number(run.usage),
    peakDisk: watch && Math.max(peakDisk, sizeOf(watch)),
    result:
      args[0] === "solve"
        ? run.stdout
            .trim()
            .split("\n")
            .map((line) => JSON.parse(line))
        : JSON.parse(run.stdout || "null"),
  };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function randomScramble() {
  const moves = [];
  while (moves.length < SCRAMBLE_MOVES) {
    const move = Math.floor(Math.random() * FACE_TURNS.length);
    if (moves.length === 0 || mayFollow(moves.at(-1), move)) moves.push(move);
  }
  return spellMoves(moves);
}

/** Where the whole search of the square cosets is made, and where later benchmarks find it. */
export function wholeRunOf({ folder, keep }, metric = "htm") {
  return keep ?? join(folder, metric);
}
