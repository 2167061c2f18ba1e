import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as library from "../../src/index.js";
import { schreier, start } from "../support/program.js";
import { scratch } from "../support/runs.js";
import { fixture } from "./fixtures.js";
import { commandFacts, exportFacts, typeFacts } from "./interface.js";
import { documentFacts, eventFacts } from "./interface-samples.js";

const released = JSON.parse(readFileSync(fixture("interface.json"), "utf8"));

const lostFrom = (pinned, present) => pinned.filter((fact) => !present.includes(fact));

/** Lists each fact of a section that no longer holds, after the name that it is about. */
const lostIn = (section, factsOf) =>
  Object.entries(section).flatMap(([name, pinned]) =>
    lostFrom(pinned, factsOf(name)).map((fact) => `${name} ${fact}`),
  );

test("the library has every released export", () => {
  const present = new Map(Object.entries(library));
  expect(lostIn(released.exports, (name) => exportFacts(present.get(name)))).toEqual([]);
});

test("the declarations have every released type, with all its properties", () => {
  const present = typeFacts(process.cwd(), Object.keys(released.types), scratch());
  expect(lostIn(released.types, (name) => present[name])).toEqual([]);
});

describe.concurrent("the released arguments and flags", () => {
  test.each(Object.entries(released.commands))("of %s", async (command, pinned) => {
    const { stdout } = await schreier(...command.split(" ").slice(1), "--help");
    // For a command that it does not know, the program prints the help of the group above.
    expect(stdout).toContain(`Usage: ${command} [`);
    expect(lostFrom(pinned, commandFacts(stdout))).toEqual([]);
  });
});

describe.concurrent("the released JSON fields", () => {
  const run = (args, options) => start(args, options).ended;
  test.each(Object.entries(released.documents))("of %s", async (name, pinned) => {
    expect(lostFrom(pinned, await documentFacts(name, run, scratch()))).toEqual([]);
  });
});

describe("the released events", () => {
  test.each(Object.entries(released.events))("of %s", async (name, pinned) => {
    expect(lostFrom(pinned, await eventFacts(name, library, scratch()))).toEqual([]);
  });
});
