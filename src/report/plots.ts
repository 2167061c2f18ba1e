import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { DrawnGraph } from "../api/portrait.js";
import type { LevelStatus } from "../api/status.js";
import { layOutRings } from "./rings.js";

export interface Figure {
  /** The figure's file is named after this. */
  readonly name: string;
  readonly title: string;
  /** This is a whole SVG document, which needs nothing of the page. */
  readonly svg: string;
}

const INK = "#1f2933";
const STORED = "#2563a8";
const COUNTED = "#c2571a";
const MOST_TICKS = 16;

function figure(name: string, title: string, options: Plot.PlotOptions): Figure {
  const { document } = parseHTML("<!doctype html><html></html>");
  const plot = Plot.plot({
    document,
    width: 480,
    height: 320,
    ariaLabel: title,
    ...options,
  });
  plot.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  plot.setAttribute("font-size", "12");
  plot.setAttribute("color", INK);
  return { name, title, svg: String(plot) };
}

function byDepth(levels: readonly LevelStatus[]): Plot.PlotOptions {
  const last = levels.length - 1;
  const ticks = last <= MOST_TICKS ? levels.map(({ depth }) => depth) : 8;
  return {
    marginLeft: 64,
    marginTop: 28,
    marginBottom: 40,
    x: { label: "depth", domain: [-0.5, last + 0.5], ticks, tickFormat: "d" },
  };
}

function powerOfTen(value: number): string {
  const exponent = Math.round(Math.log10(value));
  return exponent < 4
    ? String(value)
    : `10${String(exponent).replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)])}`;
}

const colourOf = ({ stored }: LevelStatus): string => (stored ? STORED : COUNTED);

function curve(levels: readonly LevelStatus[], y: (level: LevelStatus) => number): Plot.Markish[] {
  return [
    Plot.line(levels, { x: "depth", y, stroke: STORED }),
    Plot.dot(levels, { x: "depth", y, fill: colourOf, r: levels.length > 60 ? 1.5 : 3.5 }),
  ];
}

export function distributionPlot(levels: readonly LevelStatus[], unit: string): Figure {
  const decades = Math.max(
    1,
    Math.ceil(Math.log10(levels.reduce((most, { count }) => Math.max(most, Number(count)), 1))),
  );
  const stride = Math.ceil(decades / 10);
  const ticks = Array.from({ length: Math.floor(decades / stride) + 1 }, (_, tick) => 10 ** (stride * tick));
  return figure("distribution", "Distribution, on a log scale", {
    ...byDepth(levels),
    y: { type: "log", label: unit, grid: true, domain: [1, 10 ** decades], ticks, tickFormat: powerOfTen },
    marks: curve(levels, ({ count }) => Number(count)),
  });
}

export function growthOf(levels: readonly LevelStatus[], { depth, count }: LevelStatus): number {
  return Number(count) / Number(levels[depth - 1].count);
}

export function growthPlot(levels: readonly LevelStatus[]): Figure {
  return figure("growth", "Growth from level to level", {
    ...byDepth(levels),
    y: { label: "times the level before", grid: true, zero: true, nice: true },
    marks: [
      Plot.ruleY([1], { strokeDasharray: "4 3" }),
      ...curve(levels.slice(1), (level) => growthOf(levels, level)),
    ],
  });
}

function bars(
  levels: readonly LevelStatus[],
  y: (level: LevelStatus) => number,
  scale: Plot.ScaleOptions,
): Plot.PlotOptions {
  const edges = { x1: ({ depth }: LevelStatus) => depth - 0.4, x2: ({ depth }: LevelStatus) => depth + 0.4 };
  return {
    ...byDepth(levels),
    y: { grid: true, nice: true, ...scale },
    marks: [Plot.rectY(levels, { ...edges, y, fill: colourOf }), Plot.ruleY([0])],
  };
}

/**
 * Plots the time and the disk of each level. Each is in the unit that suits its largest value, so that the
 * ticks are round.
 */
export function costPlots(levels: readonly LevelStatus[]): Figure[] {
  const [seconds, bytes] = (["seconds", "bytes"] as const).map((field) =>
    levels.reduce((most, level) => Math.max(most, level[field]), 0),
  );
  const [timeUnit, unitSeconds] =
    seconds > 7200 ? ["hours", 3600] : seconds > 120 ? ["minutes", 60] : ["seconds", 1];
  const power = Math.floor(Math.log2(Math.max(1, bytes)) / 10);
  return [
    figure(
      "time",
      "Time for each level",
      bars(levels, (level) => level.seconds / unitSeconds, { label: timeUnit }),
    ),
    figure(
      "disk",
      "Disk for each level",
      bars(levels, (level) => level.bytes / 1024 ** power, {
        label: ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"][power],
      }),
    ),
  ];
}

/** Draws the graph in rings by depth, as Fig. 5 of Kunkle and Cooperman draws the square subgroup. */
export function ringsPlot(graph: DrawnGraph): Figure {
  const { points, edges, parents } = layOutRings(graph);
  const radius = graph.depths[graph.depths.length - 1] + 0.5;
  const scale = { axis: null, domain: [-radius, radius] };
  const size = 900;
  const unit = size / (2 * radius);
  // One path holds many edges or dots, since an element for each would make a file of many megabytes.
  const gap: [number, number] = [Number.NaN, Number.NaN];
  const at = (point: number): [number, number] => [
    Math.round(10 * unit * points[point].x) / (10 * unit),
    Math.round(10 * unit * points[point].y) / (10 * unit),
  ];
  const isInTree = ([from, to]: [number, number]): boolean => parents[to] === from || parents[from] === to;
  const lines = (drawn: [number, number][], strokeOpacity: number): Plot.Markish =>
    Plot.line(
      drawn.flatMap(([from, to]) => [at(from), at(to), gap]),
      {
        stroke: STORED,
        strokeWidth: Math.max(0.25, Math.min(1, 30 / Math.sqrt(edges.length))),
        strokeOpacity,
      },
    );
  const rings = Array.from({ length: Math.floor(radius) + 1 }, (_, depth) => depth);
  const dot = Math.max(1.8, Math.min(9, 260 / Math.sqrt(points.length)));
  return figure("rings", "The graph, in rings by depth", {
    width: size,
    height: size,
    margin: 0,
    x: scale,
    y: scale,
    marks: [
      ...rings.map((depth) => Plot.dot([[0, 0]], { r: depth * unit, stroke: "#dde3ea", strokeWidth: 0.6 })),
      lines(
        edges.filter((edge) => !isInTree(edge)),
        Math.min(0.5, 8 / Math.sqrt(edges.length)),
      ),
      lines(edges.filter(isInTree), 0.8),
      Plot.line(
        points.flatMap((_, point) => [at(point), gap]),
        { stroke: INK, strokeWidth: dot, strokeLinecap: "round" },
      ),
    ],
  });
}
