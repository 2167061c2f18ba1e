/** Markup goes into a page as it is. Anything else is text, and is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | false | undefined | readonly Content[];

function escaped(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(escaped).join("");
  if (content === false || content === undefined) return "";
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.reduce((text, part, place) => text + escaped(contents[place - 1]) + part));
}

/**
 * Text is quoted. A spreadsheet would run text that starts like a formula, so that gets an apostrophe first.
 */
export function toCsv(rows: readonly (readonly (string | number | bigint | boolean)[])[]): string {
  const field = (value: string | number | bigint | boolean): string =>
    typeof value === "string"
      ? `"${value.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`
      : String(value);
  return rows.map((row) => `${row.map(field).join(",")}\r\n`).join("");
}
