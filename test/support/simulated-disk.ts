import { constants } from "node:os";
import { basename, dirname, resolve } from "node:path";
import { DATA_FILE } from "../../checkpoints/data-files.js";

/** Not a system error, so nothing in the engine can take it for one and carry on. */
export class Crash extends Error {}

/** Node has no names for these errors, and gives only their numbers. */
const UNNAMED = ["EDQUOT", "ESTALE"];

export function systemError(name, syscall, path) {
  const errno = -constants.errno[name];
  const code = UNNAMED.includes(name) ? `Unknown system error ${errno}` : name;
  return Object.assign(new Error(`${code}: injected, ${syscall}`), { code, errno, syscall, path });
}

const DEAD_PID = 2 ** 22 + 1;
let inodes = 0;

const newFile = () => ({ inode: ++inodes, data: Buffer.alloc(0), durable: Buffer.alloc(0) });
const newDirectory = () => ({ inode: ++inodes, entries: new Map(), durable: new Map() });

/**
 * A file system in memory that promises no more than POSIX does: a file's bytes last only once the file
 * is synced, and a name only once its directory is. It can fail one operation, picked by its number.
 */
export class SimulatedDisk {
  /** The name of each operation so far. */
  log = [];
  fault = null;
  isDown = false;
  peakBytes = 0;
  capacity = Number.POSITIVE_INFINITY;
  /** What `freeBytes` claims, if not the truth: other programs may take the room at any time. */
  claimedFree = null;
  /** A new file seems missing to this many looks, as it may when another host has made it. */
  hiddenLooks = 0;
  /** Each operation of these names fails with this error, as on a file system that lacks it. */
  unsupported = {};
  root = newDirectory();
  descriptors = new Map();

  /** Comes up after a crash. `survives` says of each unsynced name or content whether it reached the disk. */
  restart(survives = () => true) {
    const settle = (node) => {
      if (node.entries) {
        const entries = new Map();
        for (const name of new Set([...node.entries.keys(), ...node.durable.keys()])) {
          const child = (survives() ? node.entries : node.durable).get(name);
          if (child) entries.set(name.replace(/^lock\.\d+/, `lock.${DEAD_PID}`), settle(child));
        }
        return Object.assign(node, { entries, durable: new Map(entries) });
      }
      const data = survives() ? node.data : node.durable;
      return Object.assign(node, { data, durable: data });
    };
    settle(this.root);
    this.revive();
  }

  /** Comes up after the death of the process alone: what it wrote is there, and still not synced. */
  revive() {
    const markDead = (node) => {
      for (const [name, child] of [...(node.entries ?? [])]) {
        node.entries.delete(name);
        node.entries.set(name.replace(/^lock\.\d+/, `lock.${DEAD_PID}`), markDead(child));
      }
      return node;
    };
    markDead(this.root);
    this.descriptors.clear();
    Object.assign(this, { fault: null, isDown: false, log: [] });
  }

  get usedBytes() {
    const sizeOf = (node) =>
      node.entries
        ? [...node.entries.values()].reduce((sum, child) => sum + sizeOf(child), 4096)
        : node.data.length;
    return sizeOf(this.root) - 4096;
  }

  step(operation, path) {
    if (this.isDown) throw new Crash();
    const kind = this.fault?.at === this.log.length ? this.fault.kind : null;
    this.log.push(operation);
    if (kind === "crash") this.crash();
    const failure = this.unsupported[operation] ?? kind;
    if (failure in constants.errno) throw systemError(failure, operation, path);
    return kind;
  }

  crash() {
    this.isDown = true;
    throw new Crash();
  }

  find(path) {
    return resolve(path)
      .split("/")
      .filter(Boolean)
      .reduce((node, name) => node?.entries?.get(name), this.root);
  }

  isHidden(path) {
    const node = this.find(path);
    return node?.hiddenLooks > 0 && node.hiddenLooks-- > 0;
  }

  need(path, operation) {
    const node = this.find(path);
    if (!node) throw systemError("ENOENT", operation, path);
    return node;
  }

  open(path, mode) {
    this.step("open", path);
    if (mode === "create") {
      if (this.find(path)) throw systemError("EEXIST", "open", path);
      this.need(dirname(path), "open").entries.set(basename(path), {
        ...newFile(),
        hiddenLooks: DATA_FILE.test(basename(path)) ? this.hiddenLooks : 0,
      });
    } else if (this.isHidden(path)) throw systemError("ENOENT", "open", path);
    this.descriptors.set(++inodes, this.need(path, "open"));
    return inodes;
  }

  close(descriptor) {
    // As on Linux, the descriptor is gone even if closing reports an error.
    this.descriptors.delete(descriptor);
    this.step("close");
  }

  read(descriptor, into, position) {
    // A handle that has once been stale stays so.
    if (this.fault?.kind === "ESTALE" && this.fault.at === this.log.length) this.staleDescriptor = descriptor;
    const length = this.step("read") === "short" ? Math.ceil(into.length / 3) : into.length;
    if (descriptor === this.staleDescriptor) throw systemError("ESTALE", "read");
    const bytes = this.descriptors.get(descriptor).data.subarray(position, position + length);
    into.set(bytes);
    return bytes.length;
  }

  write(descriptor, bytes, position) {
    const kind = this.step("write");
    const file = this.descriptors.get(descriptor);
    const part = kind ? bytes.subarray(0, Math.ceil(bytes.length / 3)) : bytes;
    if (this.usedBytes + part.length > this.capacity) throw systemError("ENOSPC", "write");
    const data = Buffer.alloc(Math.max(file.data.length, position + part.length));
    data.set(file.data);
    data.set(part, position);
    file.data = data;
    this.peakBytes = Math.max(this.peakBytes, this.usedBytes);
    if (kind === "torn") this.crash();
    return part.length;
  }

  async removeInBackground(path) {
    this.remove(path);
  }

  async writeInBackground(descriptor, bytes, position) {
    // Late, so that a writer that reuses its buffer too early is caught.
    await new Promise(setImmediate);
    return this.write(descriptor, bytes, position);
  }

  async syncFile(path) {
    this.step("syncFile", path);
    if (this.isHidden(path)) throw systemError("ENOENT", "open", path);
    const file = this.need(path, "fsync");
    file.durable = file.data;
  }

  async syncDirectory(path) {
    this.step("syncDirectory", path);
    const directory = this.need(path, "fsync");
    directory.durable = new Map(directory.entries);
  }

  rename(from, to) {
    this.step("rename", from);
    const node = this.need(from, "rename");
    this.find(dirname(from)).entries.delete(basename(from));
    this.need(dirname(to), "rename").entries.set(basename(to), node);
  }

  remove(path) {
    this.step("remove", path);
    this.find(dirname(path))?.entries.delete(basename(path));
  }

  touch() {}

  makeDirectory(path) {
    this.step("makeDirectory", path);
    let node = this.root;
    for (const name of resolve(path).split("/").filter(Boolean)) {
      if (!node.entries.has(name)) node.entries.set(name, newDirectory());
      node = node.entries.get(name);
    }
  }

  list(path) {
    this.step("list", path);
    return [...this.need(path, "scandir").entries.keys()];
  }

  stat(path) {
    this.step("stat", path);
    const node = this.find(path);
    if (!node || this.isHidden(path)) return null;
    return {
      bytes: node.data?.length ?? 0,
      isDirectory: !!node.entries,
      modifiedMs: Date.now(),
      inode: `${node.inode}`,
    };
  }

  isShared() {
    return this.hiddenLooks > 0;
  }

  freeBytes(path) {
    this.step("freeBytes", path);
    return this.claimedFree ?? Math.min(2 ** 40, this.capacity - this.usedBytes);
  }
}
