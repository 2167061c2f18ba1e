import { once } from "node:events";
import { constants } from "node:os";
import { basename, relative } from "node:path";
import { toJson } from "../api/json.js";
import { withoutPasswords } from "../api/passwords.js";
import { quoteForShell } from "../base/text.js";
import type { CallOptions, Distribution, ResourceOptions, SearchEvent } from "../index.js";
import type { JsonFlag } from "./flags.js";
import { postponeOptimization } from "./optimizer.js";
import { ProgressDisplay } from "./progress.js";
import { DEPENDS_ON_TERMINAL } from "./terminal.js";

export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** After this long, a stop gives up on its last checkpoint. Exiting at any instant is safe. */
const STOP_DEADLINE_MS = 1500;
/**
 * A second signal within this time is ignored. A terminal signals the whole process group, and npm passes the
 * same signal on once more.
 */
const ECHO_MS = 250;

/** The command line handles these flags itself, and the library would warn of them. */
export const PROGRAM_FLAGS = ["json", "csv", "file"];

/** Returns the words that start this program, as the user would type them. */
function programWords(): string[] {
  const [, script] = process.argv;
  if (basename(script) === "schreier") return ["schreier"];
  const nearby = relative(".", script);
  return ["node", nearby.startsWith("..") ? script : nearby];
}

function withoutDisk(words: readonly string[]): string[] {
  return words.filter((word, place) => !/^--disk(=|$)/.test(word) && words[place - 1] !== "--disk");
}

/** An invocation is one start of the program. It owns the output, the signals and the exit status. */
export class Invocation {
  exitStatus = 0;
  readonly display = new ProgressDisplay();
  private readonly stop = new AbortController();
  private stoppedAt = 0;
  private isOutputLost = false;
  private run: string | null = null;
  private resumeFlags: readonly string[] | null = null;

  constructor(private readonly args: readonly string[]) {
    for (const signal of STOP_SIGNALS) process.on(signal, () => this.onSignal(signal));
    process.stdout.on("error", (error) => this.onLostOutput(error));
    // Only progress and notes go to stderr, so the work goes on without it.
    process.stderr.on("error", () => {});
  }

  /** Returns the options of a library call: the flags that are its own, with this program's signal and display. */
  optionsFrom<Flags extends object>(flags: Flags): Flags & CallOptions {
    const options = Object.entries(flags).filter(([name]) => !PROGRAM_FLAGS.includes(name));
    return {
      ...(Object.fromEntries(options) as Flags),
      signal: this.stop.signal,
      onEvent: (event: SearchEvent) => {
        if (event.type === "start") this.run = event.run;
        if (event.type === "level" && event.depth === 0) postponeOptimization();
        this.display.show(event);
      },
    };
  }

  /** After this, a stop prints the command that continues the work. A search needs the flags that its run does not keep. */
  offerToContinue(resumeFlags: readonly string[] = []): void {
    this.resumeFlags = resumeFlags;
  }

  get wasStopped(): boolean {
    return this.stop.signal.aborted;
  }

  async print(text: string): Promise<void> {
    this.display.clear();
    if (this.isOutputLost) throw this.stop.signal.reason;
    if (process.stdout.write(`${text}\n`)) return;
    await once(process.stdout, "drain", { signal: this.stop.signal }).catch((error) => {
      // The command may still have to set its exit status. Only its next line of output ends it.
      if (!this.isOutputLost) throw error;
    });
  }

  note(message: string): void {
    this.display.show({ type: "note", message });
  }

  /** Reports a result that falls short of what was asked, and sets the exit status to 1. */
  fail(message: string): void {
    this.exitStatus = 1;
    this.note(message);
  }

  printResult<Result>(
    result: Result,
    json: boolean | undefined,
    view: (result: Result) => string,
  ): Promise<void> {
    return this.print(json ? toJson(result) : view(result));
  }

  /** If the disk ends the work early, it prints the levels so far, and how to go on. */
  async printLevels<Result extends Distribution>(
    work: Promise<Result>,
    { json, disk }: JsonFlag & ResourceOptions,
    view: (result: Result) => string,
  ): Promise<void> {
    try {
      await this.printResult(await work, json, view);
    } catch (error) {
      const { BudgetStop } = await import("../api/distribution.js");
      if (!(error instanceof BudgetStop)) throw error;
      this.exitStatus = 1;
      await this.printResult(error.distribution as Result, json, view);
      const advice = disk === undefined ? "With more room on the disk" : "With a larger --disk, or none";
      console.error(
        `Stopped. ${error.message}\n${advice}, this continues:\n  ${this.resumeCommand(withoutDisk)}`,
      );
    }
  }

  /** Until the run holds its goal, the command that continues it is the same one again. */
  private resumeCommand(edit = (words: readonly string[]): readonly string[] => words): string | null {
    const { run, resumeFlags } = this;
    if (!resumeFlags) return null;
    const words = edit(run ? ["resume", run.startsWith("-") ? `./${run}` : run, ...resumeFlags] : this.args);
    const safe = words.map(withoutPasswords);
    const command = [...programWords(), ...safe].map(quoteForShell).join(" ");
    return String(safe) === String(words)
      ? command
      : `${command}\n  with the password in SCHREIER_REDIS_PASSWORD`;
  }

  reportStop(): void {
    this.display.clear();
    if (this.isOutputLost) return;
    const command = this.resumeCommand();
    console.error(command ? `Stopped. To continue:\n  ${command}` : "Stopped.");
  }

  private onSignal(signal: (typeof STOP_SIGNALS)[number]): void {
    // A hangup comes from both the shell and the kernel, and never from someone who is tired of waiting.
    if (signal === "SIGHUP" && (this.wasStopped || !DEPENDS_ON_TERMINAL)) return;
    if (!this.wasStopped) {
      this.exitStatus = 128 + constants.signals[signal];
      this.beginStop();
    } else if (performance.now() - this.stoppedAt > ECHO_MS) this.exit();
  }

  /** A search prints only once its work is on the disk. A command that prints as it goes has no reason to go on. */
  private onLostOutput(error: NodeJS.ErrnoException): void {
    if (this.wasStopped) return;
    this.isOutputLost = true;
    // A reader that has seen enough, like head, is no failure.
    if (error.code !== "EPIPE") {
      console.error(`error: Cannot write the output (${error.message}).`);
      process.exitCode = this.exitStatus = 1;
    }
    this.beginStop();
  }

  private beginStop(): void {
    this.stoppedAt = performance.now();
    this.stop.abort();
    setTimeout(() => this.exit(), STOP_DEADLINE_MS).unref();
  }

  private exit(): never {
    this.reportStop();
    return process.exit(this.exitStatus);
  }
}
