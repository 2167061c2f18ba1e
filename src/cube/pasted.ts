// Forums, documents and timers change the characters of a position, and add their own. The clean-ups here
// undo that. Each keeps the length of the text, so that the column in an error message is the user's own.

const blank = (text: string): string => " ".repeat(text.length);
const padded = (cleaned: string, text: string): string => cleaned.padEnd(text.length);

const CLEANUPS: readonly [RegExp, (text: string, ...groups: string[]) => string][] = [
  [/&(?:#0*39|#x27|apos|rsquo|#8217|prime);/gi, (text) => padded("'", text)],
  [/&nbsp;|\/\*[^*]*\*\/|[\ufeff\u200b-\u200f\u2060\u00ad]/g, blank],
  [/(?:\/\/|#).*/g, blank],
  // These remove quotes or Markdown around the whole text, a leading number or bullet, and a label.
  [/^(\s*(["'`*]+))(.*)(\2,?\s*)$/s, (_, open, __, body, close) => blank(open) + body + blank(close)],
  [/^(\s*‘)(.*)(’\s*)$/s, (_, open, body, close) => blank(open) + body + blank(close)],
  [/[“”«»]/g, blank],
  [/^\s*(?:\d+[.):]|[-*•>])\s/, blank],
  [/^\s*(?:scramble|setup|solution|position|alg(?:orithm)?|moves|cube)[\s\d]*:/i, blank],
  [/[\uff01-\uff5e²³]/g, (text) => text.normalize("NFKC")],
  [/⁻¹/g, (text) => padded("'", text)],
  [/[’‘′´`ʼʹ]|(?<=[URFDLB])i\b/g, () => "'"],
  [/[‐‑–—−]/g, () => "-"],
  [/[_;]/g, blank],
  [/(?<=[A-Za-z])'2(?![A-Za-z])/g, () => "2'"],
  [/(?<=[)\]])\s*[*×]\s*(\d+)/g, (text, times) => padded(times, text)],
  // Older competition rules wrote a rotation as `[r]`.
  [/\[([urfdlb])(2?'?)\]/g, (_, face, amount) => `${face.toUpperCase()}v${amount} `],
];

export function cleanPasted(text: string): string {
  return CLEANUPS.reduce((cleaned, [pattern, clean]) => cleaned.replace(pattern, clean), text);
}
