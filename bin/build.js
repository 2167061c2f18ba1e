// Installs and builds whatever a checkout lacks. It does nothing when all is current.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCE_FOLDERS = ["src", "enumerators", "buckets", "checkpoints"];
const KERNEL_SUFFIX = ".kernel.ts";
const STAMP = "dist/.stamp";
const KERNEL_STAMP = "dist/kernels/.stamp";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

// Tools write to stderr here, so that stdout holds only the results of the command that follows.
function run(command, args, options = {}) {
  const { status } = spawnSync(command, args, { stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function install() {
  const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => existsSync(join("node_modules", name, "package.json")))) return;
  console.error("Installing dependencies");
  const verb = existsSync("package-lock.json") ? "ci" : "install";
  // A global install passes its mode down to this script; the build tools belong in the checkout.
  run("npm", [verb, "--include=dev", "--ignore-scripts", "--global=false"], {
    shell: process.platform === "win32",
  });
}

async function compileKernel(source) {
  const { main } = await import("assemblyscript/asc");
  const output = join("dist", "kernels", `${basename(source, KERNEL_SUFFIX)}.wasm`);
  const flags = "-O3 --noAssert --runtime stub --importMemory --enable simd".split(" ");
  // Kernels pass vectors and records to one another, never to JavaScript.
  flags.push("--disableWarning", "112", "--disableWarning", "235");
  if (source.endsWith(`.shared${KERNEL_SUFFIX}`))
    flags.push(..."--enable threads --sharedMemory --maximumMemory 65536".split(" "));
  const { error } = await main([source, "--outFile", output, ...flags], { stderr: process.stderr });
  if (error) process.exit(1);
}

/** The bundler has no build for some systems and some releases of Node. The program runs without a bundle too. */
async function bundleIfPossible() {
  const bundler = await import("./bundle.js").catch((error) => {
    console.error(`The program will start more slowly, because the bundler does not load: ${error.message}`);
  });
  await bundler?.bundle();
}

function stampOf(paths) {
  const hash = createHash("sha256");
  for (const path of [...paths, "bin/build.js"]) hash.update(path).update(readFileSync(path));
  return hash.digest("hex");
}

const isStamped = (path, stamp) => existsSync(path) && readFileSync(path, "utf8") === stamp;

async function build() {
  const sources = SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  )
    .filter((path) => /\.c?ts$/.test(path))
    .sort();
  const kernels = sources.filter((path) => path.endsWith(KERNEL_SUFFIX));
  const [stamp, kernelStamp] = [[...sources, "tsconfig.json", "bin/bundle.js"], kernels].map(stampOf);
  if (isStamped(STAMP, stamp)) return;

  console.error("Building");
  rmSync(STAMP, { force: true });
  for (const folder of [...SOURCE_FOLDERS, "bundle"])
    rmSync(join("dist", folder), { recursive: true, force: true });
  run(process.execPath, ["node_modules/typescript/bin/tsc"]);
  await bundleIfPossible();
  if (!isStamped(KERNEL_STAMP, kernelStamp)) {
    rmSync(dirname(KERNEL_STAMP), { recursive: true, force: true });
    for (const source of kernels) await compileKernel(source);
    writeFileSync(KERNEL_STAMP, kernelStamp);
  }
  writeFileSync(STAMP, stamp);
}

install();
await build();
