import type { Address, Workspace } from "../src/base/workspace.js";

export type Checksum = (address: Address, bytes: number) => number;

/**
 * Returns the checksum function for blocks and extents, which lie in a workspace. Indexes and manifests use
 * CRC-32.
 */
export function checksumIn(workspace: Workspace): Checksum {
  const { checksum } = workspace.kernel<{ checksum: Checksum }>("checksum");
  return (address, bytes) => checksum(address, bytes) >>> 0;
}
