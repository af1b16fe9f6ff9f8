import { spawnSync } from "node:child_process";

/** Chromium calls out even when told not to, so where we may, its command gets a network with only loopback. */
export function offline(command) {
  const wrapper = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"];
  const permitted = process.getuid?.() === 0 && spawnSync(wrapper[0], [...wrapper.slice(1), "true"]).status === 0;
  return permitted ? [...wrapper, ...command] : command;
}
