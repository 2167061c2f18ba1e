import { InputError } from "./errors.js";

export const KiB = 2 ** 10;
export const MiB = 2 ** 20;
export const GiB = 2 ** 30;

const PREFIXES = "KMGTP";

/** Reads `512MiB` or `8GB`. A bare prefix, as in `4G`, is binary, as it is for Slurm and Docker. */
export function parseSize(text: string): number {
  const match = /^(\d+(?:\.\d+)?)\s*(?:([KMGTP])(iB?|B)?|B)?$/i.exec(text.trim());
  if (!match) throw new InputError(`"${text}" is not a size. Write it like 512MiB or 8GB.`);
  const [, amount, prefix, suffix] = match;
  const base = suffix?.toUpperCase() === "B" ? 1000 : 1024;
  const power = prefix ? PREFIXES.indexOf(prefix.toUpperCase()) + 1 : 0;
  return Math.floor(Number(amount) * base ** power);
}

/**
 * Writes a size to three figures, in a form that `parseSize` reads. `Math.ceil` gives a size that suffices.
 */
export function formatSize(bytes: number, round: (value: number) => number = Math.round): string {
  let power = 0;
  while (power < PREFIXES.length && bytes >= 1024 ** (power + 1)) power++;
  if (power === 0) return `${round(bytes)}B`;
  const amount = bytes / 1024 ** power;
  if (amount >= 1e6) return `${amount.toPrecision(2)}PiB`;
  const scale = amount >= 100 ? 1 : amount >= 10 ? 10 : 100;
  return `${round(amount * scale) / scale}${PREFIXES[power - 1]}iB`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  if (seconds < 120) return `${Math.round(seconds)} s`;
  if (seconds < 600) return `${(seconds / 60).toFixed(1)} min`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  if (seconds < 172_800) return `${(seconds / 3600).toFixed(1)} h`;
  const days = seconds / 86_400;
  return days < 1000 ? `${Math.round(days)} days` : `${(days / 365.25).toPrecision(2)} years`;
}

export function formatCount(count: number | bigint): string {
  return BigInt(count)
    .toString()
    .replace(/\B(?=(\d{3})+$)/g, ",");
}
