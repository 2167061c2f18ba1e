// What forums, documents and timers do to a position. Each mend keeps the length, so that columns stay true.

const blank = (text: string): string => " ".repeat(text.length);
const padded = (mended: string, text: string): string => mended.padEnd(text.length);

const MENDS: readonly [RegExp, (text: string, ...groups: string[]) => string][] = [
  [/&(?:#0*39|#x27|apos|rsquo|#8217|prime);/gi, (text) => padded("'", text)],
  [/&nbsp;|\/\*[^*]*\*\/|[\ufeff\u200b-\u200f\u2060\u00ad]/g, blank],
  [/(?:\/\/|#).*/g, blank],
  // Quotes or Markdown around the whole, a number or a bullet, and a label.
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
  // The rotations of older competition rules.
  [/\[([urfdlb])(2?'?)\]/g, (_, face, amount) => `${face.toUpperCase()}v${amount} `],
];

export function mendPasted(text: string): string {
  return MENDS.reduce((mended, [pattern, mend]) => mended.replace(pattern, mend), text);
}
