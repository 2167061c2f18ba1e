import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Keeps the tests' tables and runs out of the user's own cache, and removes them afterwards. */
export default function setup() {
  const root = mkdtempSync(join(tmpdir(), "schreier-test-"));
  process.env.SCHREIER_TEST_ROOT = root;
  process.env.SCHREIER_CACHE = join(root, "cache");
  return () => rmSync(root, { recursive: true, force: true });
}
