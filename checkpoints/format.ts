import { z } from "zod";
import { DamageError, InputError } from "../src/errors/index.js";
import { formatOf, seal, unseal } from "../src/files/index.js";

/** What each sealed file is, and the command that takes it. */
const KINDS = {
  "schreier-run": { subject: "a search", command: "enumerate" },
  "schreier-refinement": { subject: "a refinement", command: "refine" },
  "schreier-sets": { subject: "a proof by sets", command: "sets prove" },
  "schreier-count": { subject: "a count of positions", command: "count" },
  "schreier-symmetric": { subject: "a count of symmetric positions", command: "symmetric count" },
  "schreier-certificate": { subject: "a certificate", command: "check" },
  "schreier-cells": { subject: "a part of a refinement", command: "refine" },
} as const;

export type FormatName = keyof typeof KINDS;

/** The names that a run gives its own files. Nothing else in `buckets/` is ever read or removed. */
export const DATA_FILE = /^d\d+-b\d+-[0-9a-f]+\.(run|pack|spill|part)$/;

/** The fields that manifests and tasks are made of. */
export const natural = z.number().int().nonnegative();
// MessagePack has one integer type, so a count may come back as either.
export const bigCount = z.union([z.bigint(), natural]).transform((value) => BigInt(value));
export const duration = z.number().nonnegative();
export const binary = z.custom<Uint8Array>((value) => value instanceof Uint8Array);
export const metricName = z.enum(["htm", "qtm"]);
export const range = z.object({ from: natural, to: natural });
export const dataFile = z.object({ file: z.string().regex(DATA_FILE), bytes: natural });
export const storedFile = range.extend({ ...dataFile.shape, indexBytes: natural, indexChecksum: natural });
export const segment = storedFile.extend({ count: natural, unreduced: natural });
export const reservation = z.object({ file: dataFile.shape.file, allowance: z.number() });

export type DataFile = z.infer<typeof dataFile>;

/** A document as a sealed file. */
export class Format<Content> {
  readonly subject: string;
  readonly command: string;

  constructor(
    readonly name: FormatName,
    readonly version: number,
    private readonly schema: z.ZodType<Content>,
    /** For the manifest of a run: the files that it names. */
    readonly filesOf: (content: Content) => readonly DataFile[] = () => [],
    /** The oldest version that can hold the content. The schema reads every version. */
    private readonly versionOf: (content: Content) => number = () => version,
  ) {
    ({ subject: this.subject, command: this.command } = KINDS[name]);
  }

  encode(content: Content): Buffer {
    return seal(this.name, this.versionOf(content), content);
  }

  decode(bytes: Uint8Array, path: string): Content {
    const found = formatOf(bytes);
    if (found !== this.name && Object.hasOwn(KINDS, found)) {
      const { subject, command } = KINDS[found as FormatName];
      throw new InputError(`${path} holds ${subject}, not ${this.subject}. It is for "schreier ${command}".`);
    }
    const sealed = unseal(this.name, bytes, path);
    if (sealed.version > this.version) {
      throw new InputError(
        `${path} has format version ${sealed.version}, and this release reads up to version ${this.version}. ` +
          "Open it with a newer release.",
      );
    }
    if (sealed.version < 1) throw new DamageError(path, `there is no format version ${sealed.version}`);
    const parsed = this.schema.safeParse(sealed.content());
    if (parsed.success) return parsed.data;
    throw new DamageError(path, `its field ${parsed.error.issues[0].path.join(".")} is invalid`);
  }
}
