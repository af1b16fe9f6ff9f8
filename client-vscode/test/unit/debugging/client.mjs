// Drives the real `ef-dap`, which `make test-editor` installs in .venv.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { extensionRoot, repositoryRoot } from "../../../scripts/run.mjs";

const ADAPTER = path.join(repositoryRoot, ".venv", process.platform === "win32" ? "Scripts" : "bin", "ef-dap");
const THREAD = { threadId: 1 };

export const PROGRAM = path.join(extensionRoot, "test/unit/debugging/programs.ef");

export function lineOf(text) {
  return readFileSync(PROGRAM, "utf8").split("\n").findIndex((line) => line.includes(text)) + 1;
}

export class Debugger extends DebugClient {
  output = { stdout: "", stderr: "", console: "" };

  /** It is stopped when the test ends. */
  static async spawn(test) {
    const client = new Debugger(ADAPTER, "--stdio", "ef");
    // The library leaves a timer running for each event that it waits for, which would keep Node alive.
    client.waitForEvent = async (event) => (await once(client, event))[0];
    client.on("output", ({ body }) => (client.output[body.category] += body.output));
    client.on("ef/position", ({ body }) => (client.position = body));
    test.after(() => client.stop());
    await client.start();
    return client;
  }

  static async open(test) {
    const client = await Debugger.spawn(test);
    await client.initializeRequest();
    return client;
  }

  /** Runs to the first stop, or to the end. A breakpoint is some text of its line, or an object. */
  static async run(test, expression, { breakpoints = [], ...options } = {}) {
    const client = await Debugger.open(test);
    await client.launchRequest({ program: PROGRAM, expression, stopOnEntry: breakpoints.length === 0, ...options });
    client.breakpoints = await client.breakAt(...breakpoints);
    await client.move("configurationDone");
    return client;
  }

  async breakAt(...wanted) {
    const breakpoints = wanted.map((each) => (typeof each === "string" ? { line: lineOf(each) } : each));
    return (await this.setBreakpointsRequest({ source: { path: PROGRAM }, breakpoints })).body.breakpoints;
  }

  /** Gives the top frame's name, or "terminated". */
  async move(command) {
    let arrive;
    const arrival = new Promise((resolve) => (arrive = resolve));
    for (const event of ["stopped", "terminated"]) this.once(event, arrive);
    try {
      await this.send(command, THREAD);
      const { event, body } = await arrival;
      this.stopped = event === "stopped" ? body : undefined;
      this.frames = this.stopped ? (await this.stackTraceRequest(THREAD)).body.stackFrames : [];
      return this.frames[0]?.name ?? event;
    } finally {
      for (const event of ["stopped", "terminated"]) this.off(event, arrive);
    }
  }

  /** The top frame's name here, and after each move until the program has ended. */
  async moves(command) {
    const names = [this.frames[0].name];
    while ((await this.move(command)) !== "terminated") names.push(this.frames[0].name);
    return names;
  }

  get stack() {
    return this.frames.map(({ name }) => name);
  }

  async children(variablesReference) {
    const { variables } = (await this.variablesRequest({ variablesReference })).body;
    return Object.fromEntries(variables.map(({ name, value }) => [name, value]));
  }

  async scope(name = "Variables", frame = 0) {
    const { scopes } = (await this.scopesRequest({ frameId: this.frames[frame].id })).body;
    return this.children(scopes.find((each) => each.name === name).variablesReference);
  }

  async ask(expression, context, more = {}) {
    return (await this.evaluateRequest({ expression, context, frameId: this.frames[0].id, ...more })).body;
  }

  async watch(expression) {
    return (await this.ask(expression, "watch")).result;
  }

  async force(expression) {
    return (await this.ask(expression, "repl")).result;
  }
}
