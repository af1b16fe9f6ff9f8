// Finds a Python that can run the server, without ever running a program from the workspace.
import { execFile } from "node:child_process";
import { lstatSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";

const OLDEST_MINOR = 11;
const NEWEST_MINOR = 19;
// Relative to the extension's folder, so that a shim has no special character to pass on.
const PROBE_ARGUMENTS = ["-I", "python/probe.py"];
// Version managers such as pyenv-win put batch files on PATH.
const WINDOWS_ENDINGS = [".exe", ".bat", ".cmd"];
const PROBE_TIMEOUT_MS = 10_000;

export interface PythonSearch {
  /** The `ef.pythonPath` setting, or empty. */
  configured: string;
  searchPath: string;
  workspaceFolders: string[];
  platform: NodeJS.Platform;
  /** The extension's folder, in which the candidates run: version managers choose a Python by files in the current folder. */
  cwd: string;
  log: (line: string) => void;
}

export class PythonNotFound extends Error {}

/** Returns the full path of the interpreter. A setting that does not work is an error, not a reason to guess. */
export async function findPython(search: PythonSearch): Promise<string> {
  const needed = `Ef needs Python 3.${OLDEST_MINOR} or newer`;
  let lastProblem = "it was not found";
  for (const program of candidates(search)) {
    try {
      return await probe(program, search.cwd);
    } catch (error) {
      lastProblem = (error as Error).message;
      search.log(`Not using ${program}: ${lastProblem}.`);
    }
  }
  throw new PythonNotFound(
    search.configured
      ? `${needed}, and cannot use "${search.configured}" from the setting ef.pythonPath: ${lastProblem}.`
      : `${needed}, and found none on PATH outside the workspace. Install one, or set ef.pythonPath to its full path.`,
  );
}

function candidates(search: PythonSearch): string[] {
  const configured = search.configured.replace(/^~(?=[/\\])/, () => homedir());
  const isWindows = search.platform === "win32";
  if (path.isAbsolute(configured)) return spellings(configured, isWindows).filter(isPresent);
  if (/[/\\]/.test(configured)) {
    throw new PythonNotFound(`The setting ef.pythonPath must be a full path or a name on PATH, not "${configured}".`);
  }
  // A relative entry in PATH means the current folder, which may be the workspace.
  const folders = search.searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  const programs = (configured ? [configured] : usualNames(isWindows))
    .flatMap((name) => folders.flatMap((folder) => spellings(path.join(folder, name), isWindows)))
    .filter(isPresent);
  return [...new Set(programs)].filter((program) => {
    const inWorkspace = search.workspaceFolders.some((folder) => isInside(program, folder));
    if (inWorkspace) search.log(`Not using ${program}: it is inside the workspace.`);
    return !inWorkspace;
  });
}

/** Windows lets a program's ending be left out. */
function spellings(program: string, isWindows: boolean): string[] {
  const isWhole = !isWindows || WINDOWS_ENDINGS.includes(path.extname(program).toLowerCase());
  return isWhole ? [program] : WINDOWS_ENDINGS.map((ending) => program + ending);
}

function usualNames(isWindows: boolean): string[] {
  const names = isWindows ? ["python3", "python", "py"] : ["python3", "python"];
  for (let minor = NEWEST_MINOR; minor >= OLDEST_MINOR; minor--) names.push(`python3.${minor}`);
  return names;
}

/** Unlike `existsSync`, this sees the aliases through which the Microsoft Store offers Python. */
function isPresent(program: string): boolean {
  try {
    lstatSync(program);
    return true;
  } catch {
    return false;
  }
}

/** A link counts both where it stands and where it leads. */
function isInside(program: string, folder: string): boolean {
  const places = [path.join(resolveLinks(path.dirname(program)), path.basename(program)), resolveLinks(program)];
  return places.some((place) => {
    const relative = path.relative(resolveLinks(folder), place);
    return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
  });
}

function resolveLinks(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    return file;
  }
}

async function probe(program: string, cwd: string): Promise<string> {
  let executable: string, major: number, minor: number;
  try {
    const { stdout } = await runProbe(program, cwd);
    // A shim may print lines of its own.
    [executable, major, minor] = JSON.parse(/^\[".*\]/m.exec(stdout)?.[0] ?? "") as [string, number, number];
  } catch (cause) {
    throw new Error("it did not run as Python 3", { cause });
  }
  if (major !== 3 || minor < OLDEST_MINOR) throw new Error(`it is Python ${major}.${minor}`);
  return executable;
}

function runProbe(program: string, cwd: string): Promise<{ stdout: string }> {
  const options = { cwd, timeout: PROBE_TIMEOUT_MS, windowsHide: true };
  if (!/\.(bat|cmd)$/i.test(program)) {
    const launcherArguments = /^py\.exe$/i.test(path.basename(program)) ? ["-3"] : [];
    return promisify(execFile)(program, [...launcherArguments, ...PROBE_ARGUMENTS], options);
  }
  // Only cmd runs a batch file. It expands a variable just once, so any `%` or `&` in the path stays text.
  const shell = path.join(process.env.SystemRoot ?? "C:\\Windows", "System32", "cmd.exe");
  const line = `""%EF_PYTHON_SHIM%" ${PROBE_ARGUMENTS.join(" ")}"`;
  const env = { ...process.env, EF_PYTHON_SHIM: program };
  return promisify(execFile)(shell, ["/d", "/v:off", "/s", "/c", line], { ...options, env, windowsVerbatimArguments: true });
}
