import { z } from "zod";
import { DamageError, InputError, ProofError } from "../base/errors.js";
import { Format, localFileSystem, readWholeFile, replaceFile } from "../base/files/index.js";
import { refinementCertificate } from "../bounds/refinement/index.js";
import { setsCertificate } from "../bounds/sets/index.js";

const schema = z.discriminatedUnion("kind", [refinementCertificate, setsCertificate]);
export type Certificate = z.infer<typeof schema>;

export const CERTIFICATE_FORMAT: Format<Certificate> = new Format({
  name: "schreier-certificate",
  version: 1,
  subject: "a certificate",
  command: "check",
  schema,
});

export function writeCertificate(path: string, certificate: Certificate): Promise<void> {
  return replaceFile(path, CERTIFICATE_FORMAT.encode(certificate));
}

export function readCertificate(path: string): Certificate {
  const facts = typeof path === "string" && path !== "" ? localFileSystem.stat(path) : null;
  if (!facts) throw new InputError(`There is no certificate at ${path}. --certificate writes one.`);
  if (facts.isDirectory) throw new InputError(`${path} is a folder, not a certificate.`);
  try {
    return CERTIFICATE_FORMAT.decode(readWholeFile(localFileSystem, path), path);
  } catch (error) {
    throw error instanceof DamageError
      ? new ProofError(`it is altered, or no certificate (${error.problem})`)
      : error;
  }
}
