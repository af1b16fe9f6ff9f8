// Keeps the Testing view's items in step with the workspace: one for each file, holding its checks.
import * as vscode from "vscode";
import { ErrorCodes, ResponseError } from "vscode-languageclient/node";
import { inert } from "../common/plainText";
import { Debounced } from "../debounce";
import { isServed } from "../documents";
import { messageOf } from "../notifications";
import type { Server } from "../server";
import { onDidChangeSource } from "../sourceChanges";
import { checksRequest, type Listing } from "./requests";
import { findEfFiles } from "./workspaceFiles";

const SETTLE_MS = 300;

export class CheckTree implements vscode.Disposable {
  /** By URI, which is also the id of the file's item. A file without checks has no item. */
  private readonly listings = new Map<string, Listing>();
  private readonly edited = new Set<string>();
  private files = new Set<string>();
  private filesMayHaveChanged = true;
  private updates: Promise<void> = Promise.resolve();
  private readonly soon = new Debounced(SETTLE_MS, () => this.update());
  private readonly outdated = new vscode.EventEmitter<vscode.TestItem>();
  private readonly resources: vscode.Disposable;

  /** Fires with a file whose verdicts may no longer hold. */
  readonly onDidOutdate = this.outdated.event;

  constructor(
    private readonly controller: vscode.TestController,
    private readonly server: Server,
    private readonly log: vscode.LogOutputChannel,
  ) {
    // A folder that is moved or deleted is reported alone, without the files in it.
    const anything = vscode.workspace.createFileSystemWatcher("**/*", false, true, false);
    const search = () => {
      this.filesMayHaveChanged = true;
      this.soon.ask();
    };
    this.resources = vscode.Disposable.from(
      anything,
      this.soon,
      this.outdated,
      anything.onDidCreate(search),
      anything.onDidDelete(search),
      vscode.workspace.onDidChangeWorkspaceFolders(search),
      vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("files.associations") && search()),
      vscode.workspace.onDidOpenTextDocument((document) => isServed(document) && !this.files.has(document.uri.toString()) && search()),
      vscode.workspace.onDidCloseTextDocument((document) => {
        if (!this.files.has(document.uri.toString())) return;
        // Its edits may have been thrown away.
        if (document.version > 1) this.noteEdit(document.uri.toString());
        search();
      }),
      onDidChangeSource((uri) => this.noteEdit(uri)),
      server.onDidChangeState((state) => state === "running" && void this.refresh()),
    );
  }

  /** Looks at every file again. */
  refresh(): Promise<void> {
    this.filesMayHaveChanged = true;
    for (const uri of this.files) this.edited.add(uri);
    return this.update();
  }

  /** Resolves once the items reflect every change so far. */
  update(): Promise<void> {
    this.updates = this.updates.then(() => this.catchUp()).catch((error) => this.log.warn(`Checks were not listed: ${messageOf(error)}`));
    return this.updates;
  }

  dispose(): void {
    this.resources.dispose();
  }

  private noteEdit(edited: string): void {
    this.edited.add(edited);
    this.soon.ask();
    this.outdate(edited);
  }

  /** Any file that has imports may depend on the one that changed. */
  private outdate(changed: string): void {
    for (const [uri, file] of this.controller.items) {
      if (uri === changed || this.listings.get(uri)?.hasImports) this.outdated.fire(file);
    }
  }

  private async catchUp(): Promise<void> {
    if (this.server.state === "stopped") return;
    await this.server.ready();
    if (this.filesMayHaveChanged) {
      this.filesMayHaveChanged = false;
      const before = this.files;
      this.files = await findEfFiles();
      for (const uri of before) if (!this.files.has(uri)) this.remove(uri);
    }
    // One at a time, so that the server answers the editor in between.
    for (const uri of this.files) if (this.edited.delete(uri) || !this.listings.has(uri)) await this.list(uri);
  }

  private remove(uri: string): void {
    this.listings.delete(uri);
    this.controller.items.delete(uri);
    this.outdate(uri);
  }

  private async list(uri: string): Promise<void> {
    const client = await this.server.ready();
    let listing: Listing = { checks: [], hasImports: false };
    let unreadable: string | undefined;
    try {
      listing = await client.sendRequest(checksRequest, { textDocument: { uri } });
    } catch (error) {
      if (!(error instanceof ResponseError) || error.code !== ErrorCodes.InvalidParams) throw error;
      // The item names the file, and has little room for the cause.
      unreadable = error.message.replace(/^cannot read .*?: /, "");
    }
    this.listings.set(uri, listing);
    if (listing.checks.length === 0 && !unreadable) return this.controller.items.delete(uri);

    const file = this.controller.items.get(uri) ?? this.addFile(uri);
    file.error = unreadable && inert(unreadable);
    file.children.replace(
      listing.checks.map(({ id, kind, name, range }) => {
        const label = inert(kind === "proof" ? `proof ${name}` : name);
        const item = file.children.get(id) ?? this.controller.createTestItem(id, label, file.uri);
        item.range = client.protocol2CodeConverter.asRange(range);
        return item;
      }),
    );
  }

  private addFile(uri: string): vscode.TestItem {
    const resource = vscode.Uri.parse(uri);
    const file = this.controller.createTestItem(uri, inert(vscode.workspace.asRelativePath(resource)), resource);
    this.controller.items.add(file);
    return file;
  }
}
