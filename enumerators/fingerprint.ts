import { createHash } from "node:crypto";

/** Returns the SHA-256 of the parts. A typed array is hashed as its bytes, and anything else as JSON. */
export function digest(parts: readonly unknown[]): string {
  const hash = createHash("sha256");
  for (const part of parts)
    hash.update(ArrayBuffer.isView(part) ? (part as Uint8Array) : JSON.stringify(part));
  return hash.digest("hex");
}
