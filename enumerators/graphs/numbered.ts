import { sum } from "../../src/base/arithmetic.js";
import { InputError } from "../../src/base/errors.js";
import {
  type Entry,
  type Index,
  indexOfNumber,
  type Layout,
  linearLayout,
  numberOfIndex,
} from "../../src/base/layout/index.js";
import { MAX_SEQUENCE_MOVES, tooManyMoves } from "../../src/base/move-syntax.js";
import { isTurn, parsePosition } from "../../src/base/position-syntax.js";
import { readMoveList } from "../compiler/index.js";
import type { Position } from "../definitions/index.js";
import type { Puzzle, SpaceSpec } from "../space.js";

/** A graph is a space whose states are whole numbers, which serve as their own indexes. */
export interface Graph {
  readonly name: string;
  /** The states are whole numbers below this. Not all of them need be reachable. */
  readonly size: number;
  readonly start: number;
  readonly moves: readonly string[];
  /** This gives, for each move, the number of the move that undoes it. By default each move undoes itself. */
  readonly inverses?: readonly number[];
  /** Returns null if the move is not possible. */
  apply(state: number, move: number): number | null;
}

/** A numbering says where the least member of each class lies in a linear layout. */
export interface Numbering {
  /** The numbers are below this. */
  readonly size: number;
  numberOf(least: number): number;
  stateOf(number: number): number;
}

/** This says how the states of a graph fall into classes, and how those are numbered. */
export interface GraphClasses {
  membersOf(state: number): number[];
  readonly numbering: Numbering;
}

/** Without symmetries, each state is a class, and is its own number. */
function singleStates({ size }: Graph): GraphClasses {
  return {
    membersOf: (state) => [state],
    numbering: { size, numberOf: (least) => least, stateOf: (number) => number },
  };
}

/** A state of a graph may be given by its own number, as in `state=12`. */
function stateNumberIn(text: string): number | null {
  const [, digits] = /^\s*state=(\d+)\s*$/.exec(text) ?? [];
  return digits === undefined ? null : Number(digits);
}

/** Returns a function that says what is skipped or doubtful in a position of a graph with these moves. */
export function notesOnSequences(moves: readonly string[]): (text: string) => readonly string[] {
  return (text) => (stateNumberIn(text) === null ? parsePosition(text, new Set(moves)).notes : []);
}

/** This holds the moves and starts that a search chose from a graph, and handles its states one at a time. */
export class GraphPuzzle implements Puzzle<number> {
  /** These are the graph's own numbers for the moves of the search. */
  readonly moves: readonly number[];
  readonly starts: readonly number[];
  readonly layout: Layout;

  constructor(
    private readonly graph: Graph,
    spec: SpaceSpec,
    private readonly classes: GraphClasses = singleStates(graph),
  ) {
    this.layout = linearLayout(classes.numbering.size);
    const asked = readMoveList(spec.moves ?? graph.moves, new Set(graph.moves)).map(({ name, amount }) => {
      if (Math.abs(amount) !== 1) throw new InputError(`In --moves, ${name} cannot take an amount.`);
      return this.numberOf(name, amount);
    });
    this.moves = [
      ...new Set(spec.directed ? asked : [...asked, ...asked.map((move) => this.inverseOf(move))]),
    ];
    this.starts = spec.starts?.map((position) => this.read(position)) ?? [graph.start];
  }

  get names(): { moveNames: string[]; inverseNames: string[]; isDirected: boolean } {
    const { moves, graph } = this;
    return {
      moveNames: moves.map((move) => graph.moves[move]),
      inverseNames: moves.map((move) => graph.moves[this.inverseOf(move)]),
      isDirected: moves.some((move) => !moves.includes(this.inverseOf(move))),
    };
  }

  read(position: Position): number {
    const { graph } = this;
    const number = typeof position === "string" ? stateNumberIn(position) : null;
    if (number !== null) {
      if (number < graph.size) return number;
      throw new InputError(`The states of ${graph.name} are numbered from 0 to ${graph.size - 1}.`);
    }
    const parsed = typeof position === "string" ? parsePosition(position, new Set(graph.moves)) : undefined;
    const turns = parsed && "terms" in parsed ? parsed.terms : undefined;
    if (!turns?.every(isTurn))
      throw new InputError(
        `A position of ${graph.name} is a move sequence, since it has no numbered pieces.`,
      );
    if (sum(turns, ({ amount }) => Math.abs(amount)) > MAX_SEQUENCE_MOVES) throw tooManyMoves();
    let state: number | null = graph.start;
    for (const [place, { name, amount }] of turns.entries()) {
      for (let step = 0; step < Math.abs(amount) && state !== null; step++)
        state = graph.apply(state, this.numberOf(name, amount));
      if (state === null)
        throw new InputError(`In that sequence, move ${place + 1}, ${name}, is not possible.`);
    }
    return state;
  }

  spell(state: number): string {
    return `state=${state}`;
  }

  apply(state: number, move: number): number | null {
    return this.graph.apply(state, this.moves[move]);
  }

  undo(state: number, move: number): number | null {
    return this.graph.apply(state, this.inverseOf(this.moves[move]));
  }

  isSame(first: number, second: number): boolean {
    return first === second;
  }

  membersOf(state: number): number[] {
    return this.classes.membersOf(state);
  }

  indexOf(state: number): Index {
    return indexOfNumber(this.layout, this.classes.numbering.numberOf(Math.min(...this.membersOf(state))));
  }

  stateAt(index: Index<Entry>): number {
    return this.classes.numbering.stateOf(numberOfIndex(this.layout, index));
  }

  classifyPlainly(state: number): { index: Index; size: number } {
    return { index: this.indexOf(state), size: new Set(this.membersOf(state)).size };
  }

  private inverseOf(move: number): number {
    return this.graph.inverses?.[move] ?? move;
  }

  private numberOf(name: string, amount: number): number {
    const move = this.graph.moves.indexOf(name);
    return amount < 0 ? this.inverseOf(move) : move;
  }
}
