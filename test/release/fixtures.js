// Access to the files that the release wrote. It follows docs/run-format.md and uses none of the program's code.

import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { crc32 } from "node:zlib";
import { Packr } from "msgpackr";

/** The folder is named after the commit that was released. */
export const FIXTURES = fileURLToPath(new URL("../fixtures/e833379", import.meta.url));

const packr = new Packr({ useRecords: false, moreTypes: true, useBigIntExtension: true });

export const fixture = (name) => join(FIXTURES, name);

export function copyRun(name, destination) {
  cpSync(fixture(name), destination, { recursive: true });
  // A job with no data files has an empty buckets/, which git does not keep.
  if (!existsSync(join(destination, "buckets"))) mkdirSync(join(destination, "buckets"));
  return destination;
}

const envelopeOf = (path) => packr.unpack(readFileSync(path));
const manifestPath = (run) => join(run, "checkpoints", "manifest.msgpack");

/** Gives the body of a manifest or a certificate. */
export const readSealed = (path) => packr.unpack(envelopeOf(path).body);

export const readManifest = (run) => readSealed(manifestPath(run));

/** Changes a manifest and its copy, and gives them a valid checksum. */
export function rewriteManifest(run, edit) {
  const manifest = readManifest(run);
  edit(manifest);
  const body = Buffer.from(packr.pack(manifest));
  const sealed = packr.pack({ ...envelopeOf(manifestPath(run)), checksum: crc32(body), body });
  for (const name of ["manifest.msgpack", "manifest.copy.msgpack"])
    writeFileSync(join(run, "checkpoints", name), sealed);
}

/** The number of units in a list of ranges. */
export const unitsIn = (ranges) => ranges.reduce((total, { from, to }) => total + to - from, 0);
