import { InputError } from "./errors.js";
import { suggestionFor } from "./text.js";
import { formatCount } from "./units.js";

/**
 * An algebra says what the parts of a sequence mean, so that one parser can give permutations or lists of
 * turns.
 */
export interface Algebra<Value> {
  readonly names: ReadonlySet<string>;
  move(name: string, amount: number): Value;
  product(factors: Value[]): Value;
  power(value: Value, amount: number): Value;
}

/** A turn is a named move made `amount` times, or its inverse if `amount` is negative. */
export interface Turn {
  readonly name: string;
  readonly amount: number;
}

export const MAX_NESTING = 32;
/** This limits a sequence as it is written, and again once its repetitions are expanded. */
export const MAX_SEQUENCE_MOVES = 20_000;

/** Word processors and forums turn the apostrophe into any of these. */
const INVERSE_MARKS = "'’‘′´`-";
const AMOUNT = new RegExp(`(?:\\^(-?)(?=\\d))?(\\d{0,9})([+${INVERSE_MARKS}]?)`, "y");
/** The parser skips separators, comments, and the length that solvers append, as in `(18f*)`. */
const FILLER =
  /[\s.\u200b]+|(?:\/\/|#).*|\((?:\d+(?:[fqsh]| ?[HQS]TM| ?[hqs]tm| moves?)?\*?(?:, ?(?=\d)|(?=\))))+\)/y;

function tooLong(): InputError {
  return new InputError(`A sequence may have at most ${formatCount(MAX_SEQUENCE_MOVES)} moves.`);
}

/** The parser reads moves with amounts, `(groups)`, commutators `[A, B]` and conjugates `[A: B]`. */
class Parser<Value> {
  private at = 0;
  private moves = 0;
  private longestName = 0;

  constructor(
    private readonly text: string,
    private readonly algebra: Algebra<Value>,
  ) {
    for (const { length } of algebra.names) this.longestName = Math.max(this.longestName, length);
  }

  parse(): Value {
    const value = this.sequence(0, "");
    if (this.at < this.text.length) throw this.fault("A stray bracket");
    return value;
  }

  /** Stops before one of `closers`, or any closing bracket. Elsewhere a comma only separates moves. */
  private sequence(depth: number, closers: string): Value {
    const { text } = this;
    const factors: Value[] = [];
    while (this.at < text.length && !`${closers})]`.includes(text[this.at])) {
      FILLER.lastIndex = this.at;
      if (FILLER.test(text)) this.at = FILLER.lastIndex;
      else if (text[this.at] === ",") this.at++;
      else factors.push(this.factor(depth));
    }
    return this.algebra.product(factors);
  }

  private factor(depth: number): Value {
    const { text, algebra } = this;
    if (++this.moves > MAX_SEQUENCE_MOVES) throw tooLong();
    // Moves need no spaces between them, so the longest name that fits is taken.
    for (let length = Math.min(this.longestName, text.length - this.at); length > 0; length--) {
      const name = text.slice(this.at, this.at + length);
      if (!algebra.names.has(name)) continue;
      this.at += length;
      return algebra.move(name, this.amount());
    }
    if (!"([".includes(text[this.at])) {
      throw this.fault(
        /\d/.test(text[this.at]) || INVERSE_MARKS.includes(text[this.at])
          ? "A stray amount"
          : "An unknown move",
      );
    }
    if (depth === MAX_NESTING) throw new InputError(`Brackets may nest at most ${MAX_NESTING} deep.`);
    return algebra.power(this.bracket(depth + 1), this.amount());
  }

  private bracket(depth: number): Value {
    const { text, algebra } = this;
    const opened = this.at++;
    const take = (expected: string): string => {
      if (this.at < text.length && expected.includes(text[this.at])) return text[this.at++];
      this.at = opened;
      throw this.fault(expected === ",:" ? "A bracket with no comma or colon" : "An unclosed bracket");
    };
    if (text[opened] === "(") {
      const group = this.sequence(depth, "");
      take(")");
      return group;
    }
    const first = this.sequence(depth, ",:");
    const isCommutator = take(",:") === ",";
    const second = this.sequence(depth, ",:");
    take("]");
    return algebra.product([
      first,
      second,
      algebra.power(first, -1),
      ...(isCommutator ? [algebra.power(second, -1)] : []),
    ]);
  }

  private amount(): number {
    AMOUNT.lastIndex = this.at;
    const [whole, minus, digits, mark] = AMOUNT.exec(this.text) ?? [""];
    this.at += whole.length;
    return (minus ? -1 : 1) * (mark && mark !== "+" ? -1 : 1) * Number(digits || 1);
  }

  private fault(what: string): InputError {
    const [found] = this.text.slice(this.at);
    const names = [...this.algebra.names];
    const known = `${names.slice(0, 18).join(" ")}${names.length > 18 ? " ..." : ""}`;
    const [word] = /^[\p{L}_]*/u.exec(this.text.slice(this.at)) as RegExpExecArray;
    return new InputError(
      `${what}, "${found}", stands at column ${this.at + 1}.${suggestionFor(word, names)} The moves are ${known}.`,
    );
  }
}

export function evaluateSequence<Value>(text: string, algebra: Algebra<Value>): Value {
  return new Parser(text, algebra).parse();
}

/** Reads a sequence of any puzzle as a flat list of turns, with its brackets expanded. */
export function readTurns(text: string, names: Iterable<string>): Turn[] {
  return evaluateSequence<Turn[]>(text, {
    names: names instanceof Set ? names : new Set(names),
    move: (name, amount) => [{ name, amount }],
    product(factors) {
      if (factors.reduce((total, turns) => total + turns.length, 0) > MAX_SEQUENCE_MOVES) throw tooLong();
      return factors.flat();
    },
    power(turns, times) {
      if (turns.length === 1)
        return [{ name: turns[0].name, amount: checkedAmount(turns[0].amount * times) }];
      if (turns.length * Math.abs(times) > MAX_SEQUENCE_MOVES) throw tooLong();
      const once = times < 0 ? turns.map(({ name, amount }) => ({ name, amount: -amount })).reverse() : turns;
      return turns.length === 0 ? [] : new Array<Turn[]>(Math.abs(times)).fill(once).flat();
    },
  });
}

function checkedAmount(amount: number): number {
  if (!Number.isSafeInteger(amount)) throw tooLong();
  return amount;
}

/**
 * Spells a turn as `U`, `U2`, `U'` or `U2'`, or as `a1^2` where the amount would be read as part of a name.
 */
export function spellTurn({ name, amount }: Turn, names: ReadonlySet<string>): string {
  const digits = Math.abs(amount) === 1 ? "" : String(Math.abs(amount));
  const plain = `${name}${digits}${amount < 0 ? "'" : ""}`;
  const misreads = [...plain.slice(name.length)].some((_, place) =>
    names.has(plain.slice(0, name.length + place + 1)),
  );
  return misreads || (digits && /\d$/.test(name)) ? `${name}^${amount}` : plain;
}
