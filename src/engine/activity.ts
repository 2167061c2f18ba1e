import type { Manifest, MethodName } from "../../checkpoints/index.js";

/** The way in which a level was found. */
export type Activity = MethodName | "look-ahead" | "sieve";

export function methodOfCounted({ obtained }: Manifest["counted"][number]): Activity {
  return obtained ? "sieve" : "look-ahead";
}
