// The life of the language server's process.
import * as path from "node:path";
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  LanguageClient,
  type MessageSignature,
  type NotificationType,
  RevealOutputChannelOn,
  ShowMessageNotification,
  State,
  WorkDoneProgressCancelNotification,
} from "vscode-languageclient/node";
import { SERVED_SCHEMES } from "./documents";
import { findPython, PythonNotFound } from "./interpreter";
import { messageOf, showError, showServerMessage } from "./notifications";
import { ServerProgress } from "./serverProgress";
import { PYTHON_PATH_SETTING, pythonPath, serverSettings } from "./settings";

export type ServerState = "starting" | "running" | "stopped";

const STATES: Record<State, ServerState> = {
  [State.Starting]: "starting",
  [State.StartFailed]: "stopped",
  [State.Running]: "running",
  [State.Stopped]: "stopped",
};
const SHOW_LOG = { title: "Show Log", command: "ef.showLog" };
const RESTART = { title: "Restart Server", command: "ef.restartServer" };
const SET_PYTHON = {
  title: "Set Python Path",
  // In a remote window, the user's own settings do not list a machine's.
  command: vscode.env.remoteName ? "workbench.action.openRemoteSettings" : "workbench.action.openSettings",
  arguments: [{ query: PYTHON_PATH_SETTING }],
};

/** The editor goes on asking during a restart, and the library would log a stack for each request. */
class Client extends LanguageClient {
  override handleFailedRequest<T>(type: MessageSignature, token: vscode.CancellationToken | undefined, error: unknown, fallback: T, ...flags: boolean[]): T {
    return this.isRunning() ? super.handleFailedRequest(type, token, error, fallback, ...flags) : fallback;
  }
}

export class Server implements vscode.Disposable {
  state: ServerState = "stopped";
  private client: LanguageClient | undefined;
  private transitions: Promise<void> = Promise.resolve();
  private readonly stateChanged = new vscode.EventEmitter<ServerState>();
  /** By method. */
  private readonly notifications = new Map<string, vscode.EventEmitter<unknown>>();
  private readonly progress = new ServerProgress((token) => void this.client?.sendNotification(WorkDoneProgressCancelNotification.type, { token }));
  private readonly settingsListener = vscode.workspace.onDidChangeConfiguration((event) => {
    if (event.affectsConfiguration(PYTHON_PATH_SETTING)) void this.restart();
    else if (event.affectsConfiguration("ef")) void this.enqueue(() => this.sendSettings());
  });

  readonly onDidChangeState = this.stateChanged.event;
  /** Server commands that the extension carries out itself, by id. */
  readonly interceptedCommands = new Map<string, (argument: unknown) => Promise<void>>();

  constructor(
    private readonly extensionPath: string,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /** The running client, once any start or restart under way has finished. */
  async ready(): Promise<LanguageClient> {
    await this.transitions;
    if (!this.client?.isRunning()) throw new Error('The Ef server is not running. Try "Ef: Restart Server".');
    return this.client;
  }

  /** Unlike a client's own, this listener outlasts a restart. */
  onNotification<P>({ method }: NotificationType<P>, listener: (parameters: P) => void): vscode.Disposable {
    const emitter = this.notifications.get(method) ?? new vscode.EventEmitter<unknown>();
    this.notifications.set(method, emitter);
    this.client?.onNotification(method, (parameters) => emitter.fire(parameters));
    return emitter.event((parameters) => listener(parameters as P));
  }

  findPython(): Promise<string> {
    return findPython({
      configured: pythonPath(),
      searchPath: process.env.PATH ?? "",
      workspaceFolders: (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath),
      platform: process.platform,
      cwd: this.extensionPath,
      log: (line) => this.log.info(line),
    });
  }

  restart(): Promise<void> {
    return this.enqueue(async () => {
      await this.stopClient();
      await this.startClient();
    });
  }

  stop(): Promise<void> {
    return this.enqueue(() => this.stopClient());
  }

  dispose(): void {
    this.settingsListener.dispose();
    this.stateChanged.dispose();
    for (const emitter of this.notifications.values()) emitter.dispose();
  }

  /** One at a time: two clients alive together would both register the server's commands. */
  private enqueue(transition: () => Promise<void>): Promise<void> {
    this.transitions = this.transitions.then(transition).catch((error) => this.log.error(messageOf(error)));
    return this.transitions;
  }

  private async startClient(): Promise<void> {
    this.setState("starting");
    try {
      const python = await this.findPython();
      this.log.info(`Starting the server with ${python}`);
      this.client = this.createClient(python);
      await this.client.start();
    } catch (error) {
      this.setState("stopped");
      this.log.error(messageOf(error));
      if (error instanceof PythonNotFound) showError(error.message, SET_PYTHON, SHOW_LOG);
      else showError(`The Ef server did not start: ${messageOf(error)}`, RESTART, SHOW_LOG);
    }
  }

  private createClient(python: string): LanguageClient {
    const launcher = path.join(this.extensionPath, "python", "launch.py");
    const client = new Client(
      "ef",
      "Ef",
      // -I and the working folder keep the workspace and PYTHONPATH out of the server's imports.
      { command: python, args: ["-I", launcher], options: { cwd: this.extensionPath } },
      {
        documentSelector: SERVED_SCHEMES.map((scheme) => ({ scheme, language: "ef" })),
        initializationOptions: serverSettings,
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        middleware: {
          executeCommand: (command, args, next): unknown =>
            this.interceptedCommands.get(command)?.(args[0]) ?? next(command, args),
          handleWorkDoneProgress: (token, update, next) => {
            this.progress.update(token, update);
            if (update.kind === "end") next(token, update);
          },
        },
      },
    );
    client.onDidChangeState(({ newState }) => {
      if (client === this.client) this.setState(STATES[newState]);
    });
    for (const [method, emitter] of this.notifications) client.onNotification(method, (parameters) => emitter.fire(parameters));
    client.onNotification(ShowMessageNotification.type, showServerMessage);
    return client;
  }

  private async stopClient(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    this.setState("stopped");
    // A server that has crashed or hangs must not prevent the next one from starting.
    await client?.dispose().catch((error) => this.log.warn(`The server did not stop cleanly: ${messageOf(error)}`));
  }

  private async sendSettings(): Promise<void> {
    if (!this.client?.isRunning()) return;
    await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings: { ef: serverSettings() } });
  }

  private setState(state: ServerState): void {
    if (state === this.state) return;
    this.state = state;
    this.progress.endAll();
    this.stateChanged.fire(state);
  }
}
