// This file continues the known levels of a space to its end.
//
// The ball of a depth is the set of states within that many moves. Suppose that it were made of u · size
// states thrown into the space at random. It would then leave out the share exp(-u). The exponent u goes on
// growing when the ball is nearly full, and does so far more evenly than the ball, so u is what is continued.
// Each level multiplies it by a factor, whose logarithm is called the rate. Two things lower the rate:
//
// - The trend. Where moves commute, more and more words lead to the same state, however large the space is.
//   The trend is how fast the logarithm of the rate falls with that of the ball. It is 0 for a tree, and 1/n
//   for a grid of n dimensions. It is measured on the known levels.
// - Crowding. A deep state's neighbours tend to be deep too, so the last states are found more slowly than
//   random throws would find them.
//
// A growth that dwindles by a constant step is continued by dwindling.ts instead.
//
// The levels always add up to the size of the space. The constants are fitted to whole distributions of many
// kinds, and docs/method.md says how near the forecasts come.

import { clamp, sum } from "../../base/arithmetic.js";
import { withBell, withDwindling } from "./dwindling.js";

/** A forecast adds at most this many levels to the known ones. */
export const MAX_FORECAST_LEVELS = 10_000;

/** The rate is measured over the last levels that multiply the ball by this much, to even out their ripples. */
const MEASURED_GROWTH = 8;
/** A trend below this is only an effect of the first few levels. */
const LEAST_TREND = 0.005;
/** A trend of this or more is taken to be a grid's, which lasts. A smaller one fades as the ball grows. */
const GRID_TREND = 0.2;
/** A growth begins to count as fast at this rate, and does so fully at a rate that is greater by 1. */
const FAST_RATE = 0.5;
/**
 * Where the growth is fast, crowding divides the factor by 1 + c √u, for these c. They fit the square cosets
 * in half turns and in quarter turns, whose graph is bipartite and so has no triangles.
 */
const FAST_CROWDING = { usual: 0.9, bipartite: 0.6 };
/**
 * That would stop a slow growth altogether. There crowding divides the rate r by 1 + c u^power r / (1 + r),
 * where the r in the divisor is the measured one.
 */
const SLOW_CROWDING = { c: 3.5, power: 0.2 };

/** A variant of a forecast shows how far the truth may lie from it. */
export interface GrowthVariant {
  /** This scales the trend and the crowding. */
  readonly slowing?: number;
  /** If this is true, the levels form the bell of dwindling.ts. */
  readonly isBell?: boolean;
}

export interface GrowthSetting extends GrowthVariant {
  /** The space has this many states. */
  readonly size: number;
  /** The balls of a bipartite graph are continued on the side that each level lies on. */
  readonly isBipartite?: boolean;
}

/** This is a rate without its crowding, and the `logBall` at which it holds. */
interface MeasuredRate {
  readonly rate: number;
  readonly logBall: number;
}

function fastnessOf({ rate }: MeasuredRate): number {
  return clamp(rate - FAST_RATE, 0, 1);
}

/** A growth model continues the exponent of a ball, from the share of its side that each known ball holds. */
class GrowthModel {
  /**
   * A grid does not thin out as random throws would, but ends at its far corner. So the share that is left
   * out is taken to be (1 - shape · u)^(1 / shape), where the shape is the trend of a slow growth, and 0
   * for a fast one. That tends to exp(-u) as the shape tends to 0, and is exact for a path, whose trend is 1.
   */
  private shape = 0;
  private readonly latest: MeasuredRate;
  private readonly trend: number;

  constructor(
    private readonly shares: readonly number[],
    private readonly sideSize: number,
    private readonly fastCrowding: number,
    private readonly slowing: number,
  ) {
    // The exponents depend on the shape, so the trend is measured twice.
    const unshaped = this.measure();
    this.shape = unshaped.trend * (1 - fastnessOf(unshaped.latest));
    const { latest, trend } = this.measure();
    this.latest = latest;
    this.trend = trend * slowing;
  }

  exponentOf(share: number): number {
    const logLeftOut = Math.log1p(-share);
    return this.shape > 0 ? -Math.expm1(this.shape * logLeftOut) / this.shape : -logLeftOut;
  }

  /** Returns the logarithm of the share that a ball leaves out, which keeps its precision at both ends. */
  logLeftOut(exponent: number): number {
    return this.shape > 0 ? Math.log1p(-Math.min(1, this.shape * exponent)) / this.shape : -exponent;
  }

  exponentAfter(exponent: number): number {
    const { latest, trend } = this;
    const logBall = this.logBallOf(exponent);
    const distance =
      this.shape >= GRID_TREND
        ? logBall - latest.logBall
        : latest.logBall * Math.log(logBall / latest.logBall);
    const free = latest.rate * Math.exp(-trend * distance);
    // The trend of a fast growth is mostly the start of its crowding. Only a slowed forecast counts it twice.
    const loss = this.fastLoss(exponent);
    const shared = this.slowing > 1 ? 0 : fastnessOf(latest) * clamp(latest.rate - free, 0, loss);
    const rate = Math.max(free - loss + shared, free / this.slowDivisor(exponent, latest.rate));
    // However slow the growth, a level holds a state.
    return Math.max(exponent * Math.exp(rate), exponent + 1 / this.sideSize);
  }

  /** This is 1 for a ball of one state, so that it can divide. */
  private logBallOf(exponent: number): number {
    return 1 + Math.log(exponent * this.sideSize);
  }

  private fastLoss(exponent: number): number {
    return Math.log1p(this.slowing * this.fastCrowding * Math.sqrt(exponent));
  }

  private slowDivisor(exponent: number, rate: number): number {
    return 1 + (this.slowing * SLOW_CROWDING.c * exponent ** SLOW_CROWDING.power * rate) / (1 + rate);
  }

  /** The trend compares the latest rate with the earlier one, since the ball had the square root of its size. */
  private measure(): { latest: MeasuredRate; trend: number } {
    const exponents = this.shares.map((share) => this.exponentOf(share));
    const last = exponents.length - 1;
    const middle = Math.max(
      0,
      exponents.findLastIndex((each) => MEASURED_GROWTH * each <= exponents[last]),
    );
    const root = Math.sqrt(exponents[last] / this.sideSize);
    // The first level says nothing of a trend, since none of its moves leads back.
    const first = Math.max(
      1,
      Math.min(
        middle - 1,
        exponents.findIndex((each) => each >= root),
      ),
    );
    const latest = this.rateBetween(exponents, middle, last);
    if (first >= middle) return { latest, trend: 0 };
    const earlier = this.rateBetween(exponents, first, middle);
    const trend = Math.log(earlier.rate / latest.rate) / (latest.logBall - earlier.logBall);
    return { latest, trend: trend > LEAST_TREND ? Math.min(1, trend) : 0 };
  }

  private rateBetween(exponents: readonly number[], from: number, to: number): MeasuredRate {
    const span = exponents.slice(from, to);
    const mean = (amountOf: (exponent: number) => number): number => sum(span, amountOf) / span.length;
    const crowded = Math.max(0, Math.log(exponents[to] / exponents[from]) / span.length);
    return {
      rate: Math.min(
        crowded + mean((exponent) => this.fastLoss(exponent)),
        crowded * mean((exponent) => this.slowDivisor(exponent, crowded)),
      ),
      logBall: mean((exponent) => this.logBallOf(exponent)),
    };
  }
}

/**
 * Continues the states of at least two known levels, through `lastDepth` or to the end of the space. The
 * counts that it adds are not whole numbers.
 */
export function extrapolate(
  known: readonly number[],
  { size, isBipartite = false, slowing = 1, isBell = false }: GrowthSetting,
  lastDepth = Number.POSITIVE_INFINITY,
): number[] {
  // If either of these adds any levels, they fill the space, and the model has nothing left to continue.
  const filled = isBell ? withBell(known, size) : withDwindling(known, size);
  if (filled.length > known.length) return filled.slice(0, Math.max(known.length, lastDepth + 1));

  const levels = [...known];
  let ball = sum(levels, (states) => states);
  let rest = size - ball;
  if (rest < 1) return levels;

  const sideCount = isBipartite ? 2 : 1;
  const sideSize = size / sideCount;
  const sideBalls: number[] = [];
  for (const states of levels) sideBalls.push(states + (sideBalls.at(-sideCount) ?? 0));
  // The sides may differ in size, so that one seems more than full.
  const shares = sideBalls.map((states) => clamp(states / sideSize, 0, Math.max(0.5, 1 - 0.5 / sideSize)));
  const fastCrowding = isBipartite ? FAST_CROWDING.bipartite : FAST_CROWDING.usual;
  const model = new GrowthModel(shares, sideSize, fastCrowding, slowing);

  const exponents = [model.exponentOf(shares[shares.length - 1])];
  while (rest >= 1 && levels.length <= lastDepth && exponents.length <= MAX_FORECAST_LEVELS) {
    exponents.push(model.exponentAfter(exponents[exponents.length - 1]));
    // The other side's ball is that of the level before.
    const logs = exponents.slice(-sideCount).map((exponent) => model.logLeftOut(exponent));
    const nextBall = Math.max(ball, -sideSize * sum(logs, Math.expm1));
    const nextRest = Math.min(rest, sideSize * sum(logs, Math.exp));
    // The difference of the smaller numbers is the more precise.
    levels.push(ball < rest ? nextBall - ball : rest - nextRest);
    [ball, rest] = [nextBall, nextRest];
  }
  return levels;
}
