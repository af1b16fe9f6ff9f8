// Finds a Python that can run the server, without ever running a program from the workspace.
import { execFile } from "node:child_process";
import { lstatSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";

const OLDEST_MINOR = 11;
const NEWEST_MINOR = 19;
const PROBE = "import json, sys; print(json.dumps([sys.executable, *sys.version_info[:2]]))";
const PROBE_TIMEOUT_MS = 10_000;

export interface PythonSearch {
  /** The `ef.pythonPath` setting, or empty. */
  configured: string;
  searchPath: string;
  workspaceFolders: string[];
  /** Where to run the candidates: version managers choose a Python by files in the current folder. */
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
  if (path.isAbsolute(configured)) return [configured].filter(isPresent);
  if (/[/\\]/.test(configured)) {
    throw new PythonNotFound(`The setting ef.pythonPath must be a full path or a name on PATH, not "${configured}".`);
  }
  // A relative entry in PATH means the current folder, which may be the workspace.
  const folders = search.searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  const programs = (configured ? [configured] : usualNames())
    .map((name) => (process.platform === "win32" && !/\.exe$/i.test(name) ? `${name}.exe` : name))
    .flatMap((name) => folders.map((folder) => path.join(folder, name)))
    .filter(isPresent);
  return [...new Set(programs)].filter((program) => {
    const inWorkspace = search.workspaceFolders.some((folder) => isInside(program, folder));
    if (inWorkspace) search.log(`Not using ${program}: it is inside the workspace.`);
    return !inWorkspace;
  });
}

function usualNames(): string[] {
  const names = process.platform === "win32" ? ["python3", "python", "py"] : ["python3", "python"];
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
  const launcherArguments = /^py\.exe$/i.test(path.basename(program)) ? ["-3"] : [];
  let executable: string, major: number, minor: number;
  try {
    const options = { cwd, timeout: PROBE_TIMEOUT_MS, windowsHide: true };
    const { stdout } = await promisify(execFile)(program, [...launcherArguments, "-I", "-c", PROBE], options);
    [executable, major, minor] = JSON.parse(stdout) as [string, number, number];
  } catch (cause) {
    throw new Error("it did not run as Python 3", { cause });
  }
  if (major !== 3 || minor < OLDEST_MINOR) throw new Error(`it is Python ${major}.${minor}`);
  return executable;
}
