import { InputError } from "../../src/base/errors.js";
import { MAX_NESTING } from "../../src/base/move-syntax.js";
import { identity, multiply, type Permutation, power } from "../../src/group/index.js";
import { checkLimit } from "./checks.js";
import { LIMITS } from "./definition.js";
import { quoted, type Source } from "./source.js";

export type GapValue =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "permutation"; readonly value: Permutation; readonly name?: string }
  | { readonly kind: "list" | "group"; readonly items: readonly GapValue[] };

export interface Assignment {
  readonly name: string;
  readonly value: GapValue;
  readonly line: number;
}

const TOKEN = /\s+|#.*|(:=|[A-Za-z_@][\w@]*|\d+|\S)/gu;
/** A file may call these functions of GAP after its generators. They define nothing, so they are skipped. */
const IGNORED_CALLS = ["Size", "Order"];
const MAX_PRODUCTS = 20_000;

/**
 * The parser reads assignments of permutations, lists and `Group(...)`. It evaluates only products and
 * powers.
 */
export class GapParser {
  /** This is the largest point that any cycle names. */
  readonly degree: number;
  private readonly tokens: { text: string; line: number }[] = [];
  private readonly values = new Map<string, GapValue>();
  private place = 0;
  private products = 0;

  constructor(private readonly source: Source) {
    let line = 1;
    let degree = 1;
    // GAP wraps its long output lines with a backslash, even inside a number.
    for (const [whole, text] of source.text.replace(/\\\n(.*)/g, "$1\n").matchAll(TOKEN)) {
      if (text) this.tokens.push({ text, line });
      line += whole.split("\n").length - 1;
      if (!/^\d/.test(text ?? "") || !"(,".includes(this.tokens.at(-2)?.text ?? "?")) continue;
      source.at(line, () => checkLimit(Math.min(Number(text), 1e15), LIMITS.pieces, "points"));
      degree = Math.max(degree, Number(text));
    }
    this.degree = degree;
  }

  get lastLine(): number {
    return this.tokens.at(-1)?.line ?? 1;
  }

  parse(): Assignment[] {
    const assignments: Assignment[] = [];
    while (this.place < this.tokens.length) {
      if (this.accept(";")) continue;
      const { text, line } = this.tokens[this.place];
      try {
        if (IGNORED_CALLS.includes(text) && this.peek(1) === "(") {
          while (this.place < this.tokens.length && this.peek() !== ";") this.place++;
          continue;
        }
        const isNamed = /^[A-Za-z_@]/.test(text) && this.peek(1) === ":=";
        if (isNamed) this.place += 2;
        const value = this.product(0);
        if (this.place < this.tokens.length) this.expect(";");
        const named = isNamed && value.kind === "permutation" ? { ...value, name: text } : value;
        if (isNamed) this.values.set(text, named);
        assignments.push({ name: isNamed ? text : "", value: named, line });
        checkLimit(assignments.length, 2 * LIMITS.moves, "statements");
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        throw this.source.fault(this.tokens[Math.max(0, this.place - 1)].line, error.message);
      }
    }
    return assignments;
  }

  private peek(ahead = 0): string {
    return this.tokens[this.place + ahead]?.text ?? "";
  }

  private take(): string {
    if (this.place === this.tokens.length)
      throw new InputError("The file ends in the middle of a statement.");
    return this.tokens[this.place++].text;
  }

  private accept(text: string): boolean {
    if (this.peek() !== text) return false;
    this.place++;
    return true;
  }

  private expect(text: string): void {
    const found = this.take();
    if (found !== text) throw new InputError(`Expected "${text}", not ${quoted(found)}.`);
  }

  private number(): number {
    const found = this.take();
    if (!/^\d{1,9}$/.test(found)) throw new InputError(`Expected a whole number, not ${quoted(found)}.`);
    return Number(found);
  }

  private permutationOf(value: GapValue): Permutation {
    checkLimit(++this.products, MAX_PRODUCTS, "factors");
    if (value.kind !== "permutation") throw new InputError("Only permutations can be multiplied.");
    return value.value;
  }

  private product(depth: number): GapValue {
    let value = this.power(depth);
    while (this.accept("*")) {
      value = {
        kind: "permutation",
        value: multiply(this.permutationOf(value), this.permutationOf(this.power(depth))),
      };
    }
    return value;
  }

  private power(depth: number): GapValue {
    const base = this.primary(depth);
    if (!this.accept("^")) return base;
    return {
      kind: "permutation",
      value: power(this.permutationOf(base), (this.accept("-") ? -1 : 1) * this.number()),
    };
  }

  private items(depth: number, closer: string): GapValue[] {
    const items: GapValue[] = [];
    while (!this.accept(closer)) {
      items.push(this.product(depth + 1));
      if (this.peek() !== closer) this.expect(",");
    }
    return items;
  }

  private primary(depth: number): GapValue {
    if (depth > MAX_NESTING) throw new InputError(`Brackets may nest at most ${MAX_NESTING} deep.`);
    if (/^\d/.test(this.peek())) return { kind: "number", value: this.number() };
    if (this.peek() === "(" && /^[\d)]/.test(this.peek(1))) return this.cycles();
    const word = this.take();
    if (word === "[") return { kind: "list", items: this.items(depth, "]") };
    if (word === "(") {
      const inner = this.product(depth + 1);
      this.expect(")");
      return inner;
    }
    if (word === "Group" && this.accept("(")) {
      const items = this.items(depth, ")");
      return {
        kind: "group",
        items: items.length === 1 && items[0].kind === "list" ? items[0].items : items,
      };
    }
    const known = this.values.get(word);
    if (known) return known;
    throw new InputError(
      `${quoted(word)} is not a permutation, a list, Group, or a name given above. The file is read as data, not run.`,
    );
  }

  private cycles(): GapValue {
    checkLimit(++this.products, MAX_PRODUCTS, "factors");
    const value = identity(this.degree);
    const seen = new Set<number>();
    while (this.accept("(")) {
      const cycle: number[] = [];
      while (!this.accept(")")) {
        if (cycle.length > 0) this.expect(",");
        const point = this.number();
        if (point === 0) throw new InputError("Points count from 1.");
        if (seen.has(point))
          throw new InputError(`The cycles of a permutation must be disjoint, and ${point} stands twice.`);
        seen.add(point);
        cycle.push(point - 1);
      }
      // GAP gives where each point goes, and a pattern where it came from.
      cycle.forEach((point, place) => {
        value[cycle[(place + 1) % cycle.length]] = point;
      });
    }
    return { kind: "permutation", value };
  }
}
