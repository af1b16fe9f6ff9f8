// Runs a code-server with the built extension installed, on loopback, in a profile of its own.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { ensureCodeServer } from "./code-server-install.mjs";
import { vsixPath } from "./run.mjs";

const START_TIMEOUT_MS = 60_000;
const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "git.openRepositoryInParentFolders": "never",
};
const QUIET_FLAGS = ["--disable-telemetry", "--disable-update-check", "--disable-getting-started-override", "--disable-proxy"];
// code-server lets these override its address and password, or hand the job to another editor.
const OVERRIDING_VARIABLES = /^(PORT|PASSWORD|HASHED_PASSWORD|CODE_SERVER_.*|VSCODE_.*)$/;
// Stopping code-server alone leaves its extension host waiting for a window to come back. So it runs in a
// process group of its own, which ends as soon as it does, or our pipe closes, however we come to exit.
const AS_ONE_GROUP = 'exec 3<&0; (read -r _ <&3; kill -s KILL 0) & "$@" 3<&- </dev/null; kill -s KILL 0';

export function requireVsix(vsix = vsixPath) {
  if (!existsSync(vsix)) throw new Error(`${vsix} is missing. Build it with "npm run package".`);
}

/**
 * Resolves to `{ url, profile, pid, exited, stop }` once the editor is listening.
 * `password` is null for none. With `restricted`, folders open in Restricted Mode.
 */
export async function startCodeServer({ folder, password, settings = {}, machineSettings = {}, restricted = false, vsix = vsixPath }) {
  requireVsix(vsix);
  const { node, entry } = ensureCodeServer();
  const profile = mkdtempSync(path.join(os.tmpdir(), "ef-editor-"));
  const removeProfile = () => rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  const inherited = Object.entries(process.env).filter(([name]) => !OVERRIDING_VARIABLES.test(name));
  const env = { ...Object.fromEntries(inherited), EXTENSIONS_GALLERY: "{}" };
  const settingsByScope = { User: { ...QUIET_SETTINGS, ...settings }, Machine: machineSettings };
  const command = [entry, ...writeProfile(profile, password, settingsByScope)];
  try {
    await promisify(execFile)(node, [...command, "--install-extension", vsix], { env });
  } catch (error) {
    removeProfile();
    throw error;
  }

  const flags = ["--bind-addr", "127.0.0.1:0", ...QUIET_FLAGS, ...(restricted ? [] : ["--disable-workspace-trust"])];
  const child = spawn("/bin/sh", ["-c", AS_ONE_GROUP, "sh", node, ...command, ...flags], { env, detached: true });
  const exited = once(child, "close").then(removeProfile);
  const stop = () => {
    child.stdin.destroy();
    return exited;
  };
  try {
    const address = await listeningAddress(child);
    return { url: `${address}?folder=${encodeURIComponent(folder).replaceAll("%2F", "/")}`, profile, pid: child.pid, exited, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Returns the arguments that select the profile. The password goes in a private file, where `ps` cannot see it. */
function writeProfile(profile, password, settingsByScope) {
  const config = path.join(profile, "config.yaml");
  writeFileSync(config, JSON.stringify(password === null ? { auth: "none" } : { auth: "password", password }), { mode: 0o600 });
  const data = path.join(profile, "data");
  for (const [scope, values] of Object.entries(settingsByScope)) {
    mkdirSync(path.join(data, scope), { recursive: true });
    writeFileSync(path.join(data, scope, "settings.json"), JSON.stringify(values, null, 2));
  }
  return ["--config", config, "--user-data-dir", data, "--extensions-dir", path.join(profile, "extensions")];
}

function listeningAddress(child) {
  return new Promise((resolve, reject) => {
    let output = "";
    const fail = (what) => reject(new Error(`code-server ${what}:\n${output}`));
    setTimeout(() => fail("did not start in time"), START_TIMEOUT_MS).unref();
    child.once("exit", () => fail("exited"));
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        output = (output + chunk).slice(-10_000);
        const address = /listening on (http:\/\/127\.0\.0\.1:\d+\/)/.exec(output)?.[1];
        if (address) resolve(address);
      });
    }
  });
}
