// The real entry of a thread, which dies after the tasks that a file of the test's asks it to.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { workerData } from "node:worker_threads";
import execute from "../../dist/src/jobs/threads/entry.js";

export default async function executeOrDie(task) {
  const outcome = await execute(task);
  const ticket = readdirSync(workerData.tickets).find((name) => name.startsWith(`${task.kind}-`));
  if (!ticket) return outcome;
  rmSync(join(workerData.tickets, ticket), { force: true });
  process.exit(7);
}
