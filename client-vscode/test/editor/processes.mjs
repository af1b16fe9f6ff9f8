// Finds what an editor has started, so that a test can require all of it to end.
import { run } from "../../scripts/run.mjs";

/** A zombie has ended, and only waits to be noticed. */
function running() {
  const rows = run("ps", ["-A", "-ww", "-o", "pid=,ppid=,stat=,args="]).matchAll(/^\s*(\d+)\s+(\d+)\s+[^Z\s]\S*\s+(.*)$/gm);
  return [...rows].map(([, pid, parent, command]) => ({ pid: Number(pid), parent: Number(parent), command }));
}

export function descendantsOf(pid, all = running()) {
  return all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...descendantsOf(child.pid, all)]);
}

export function stillRunning(processes) {
  return running().filter(({ pid, command }) => processes.some((each) => each.pid === pid && each.command === command));
}
