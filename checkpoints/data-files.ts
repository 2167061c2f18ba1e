// These schemas say how manifests and tasks name the files under `buckets/`.

import { z } from "zod";
import { natural } from "../src/base/format.js";

/** A run gives its own files such names. Nothing else in `buckets/` is ever read or removed. */
export const DATA_FILE = /^d\d+-b\d+-[0-9a-f]+\.(run|pack|spill|part)$/;

export const range = z.object({ from: natural, to: natural });
export const dataFile = z.object({ file: z.string().regex(DATA_FILE), bytes: natural });
export const storedFile = range.extend({ ...dataFile.shape, indexBytes: natural, indexChecksum: natural });
export const segment = storedFile.extend({ count: natural, unreduced: natural });
export const reservation = z.object({ file: dataFile.shape.file, allowance: z.number() });

export type DataFile = z.infer<typeof dataFile>;

/** A file's name begins with the depth of the level that it was written for. */
export function depthOfFile({ file }: DataFile): number {
  return Number.parseInt(file.slice(1), 10);
}
