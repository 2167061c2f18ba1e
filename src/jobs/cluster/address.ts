import { InputError } from "../../base/errors.js";

const URL_VARIABLE = "SCHREIER_REDIS_URL";
export const PASSWORD_VARIABLE = "SCHREIER_REDIS_PASSWORD";

export interface RedisAddress {
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly username?: string;
  readonly password?: string;
  readonly isSecure: boolean;
  /** Messages name the server by this, which has no password in it. */
  readonly label: string;
}

/** Returns the text with the passwords taken out of any URLs in it. */
export function withoutPasswords(text: string): string {
  return text
    .replace(/(\w:\/\/[^:/@\s]*):.*@/g, "$1@")
    .replace(/([?&]password=)[^&\s]*/gi, "$1")
    .replace(/:\/\/@/g, "://");
}

/** `true` stands for the URL in the environment. No message repeats the URL, which may hold a password. */
export function readAddress(given: string | true): RedisAddress {
  const text = (given === true ? process.env[URL_VARIABLE] : given)?.trim();
  if (!text) throw new InputError(`Give --redis a URL, or set ${URL_VARIABLE}.`);
  try {
    if (/\s/.test(text)) throw new TypeError();
    const url = new URL(text);
    const db = Number(url.pathname.slice(1));
    if (!["redis:", "rediss:"].includes(url.protocol) || !url.hostname || !Number.isInteger(db) || url.hash)
      throw new TypeError();
    const port = Number(url.port || 6379);
    return {
      host: url.hostname.replace(/^\[|\]$/g, ""),
      port,
      db,
      username: decodeURIComponent(url.username) || undefined,
      password:
        decodeURIComponent(url.password) ||
        url.searchParams.get("password") ||
        process.env[PASSWORD_VARIABLE] ||
        undefined,
      isSecure: url.protocol === "rediss:",
      label: `${url.protocol}//${url.hostname}:${port}`,
    };
  } catch {
    throw new InputError(
      "--redis must be a URL such as redis://host:6379, or rediss://:password@host:6380/0 for TLS. " +
        "In a password, write / ? # % and a space as %2F %3F %23 %25 and %20.",
    );
  }
}
