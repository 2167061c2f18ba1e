import type { Command } from "commander";
import type * as schreier from "../index.js";
import { viewSetBound, viewSetsPlan, viewSetsProof } from "./bound-views.js";
import { addCommand, addGroup, integer, type JsonFlag, withJobFlags, withThreads } from "./flags.js";
import type { Invocation } from "./invocation.js";
import { loadLibrary } from "./library.js";

export function addSetsCommands(program: Command, invocation: Invocation): void {
  const sets = addGroup(
    program,
    "sets",
    "bound the cube by the cosets of Kociemba's subgroup",
    "prove --bound 29",
  );

  withThreads(
    addCommand(sets, "solve", "bound the 19.5 billion positions of one set", `"R' D L2 D' R" --max-depth 10`)
      .argument("<moves...>", 'a position of the set; "" is the subgroup itself')
      .option(
        "--search-depth <M>",
        "search each level through M in full (default: as much as a bound of 20 takes)",
        integer,
      )
      .option("--max-depth <D>", "stop after level D", integer),
  ).action(async (words: string[], flags: schreier.SolveSetOptions & JsonFlag) =>
    invocation.printResult(
      await (await loadLibrary()).solveSet(words.join(" "), invocation.optionsFrom(flags)),
      flags.json,
      viewSetBound,
    ),
  );

  withJobFlags(
    addCommand(
      sets,
      "prove",
      "choose and solve sets until a bound holds",
      "--bound 26 --run runs/sets --certificate 26.proof",
    )
      .requiredOption("--bound <B>", "the moves that any position may need", integer)
      .option("--run <DIR>", "the run directory (default: runs/sets)")
      .option("--certificate <file>", "write the proof here"),
  ).action(async (flags: schreier.ProveOptions & JsonFlag) => {
    invocation.offerToContinue();
    await invocation.printResult(
      await (await loadLibrary()).proveBySets(invocation.optionsFrom(flags)),
      flags.json,
      viewSetsProof,
    );
  });

  withThreads(
    addCommand(sets, "plan", "count the sets that a bound would take; writes nothing", "--bound 26")
      .requiredOption("--bound <B>", "the moves that any position may need", integer)
      .option("--run <DIR>", "a run whose solved sets count (default: runs/sets)"),
  ).action(async (flags: schreier.ProveOptions & JsonFlag) =>
    invocation.printResult(
      await (await loadLibrary()).planSets(invocation.optionsFrom(flags)),
      flags.json,
      viewSetsPlan,
    ),
  );

  addCommand(
    sets,
    "bound",
    "give the bound that stated bounds of sets imply",
    "docs/examples/rokicki-sets.txt",
  )
    .argument("<file>", "a bound and a position on each line")
    .action(async (path: string, flags: JsonFlag) =>
      invocation.printResult(
        await (await loadLibrary()).boundFromSets(path, invocation.optionsFrom(flags)),
        flags.json,
        viewSetsProof,
      ),
    );
}
