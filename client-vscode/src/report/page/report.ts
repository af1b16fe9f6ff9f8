// What every report's page has: its line to the extension, its header and the base style.
import { html } from "../../view/dom";
import type { PageMessage } from "./messages";
import { prose } from "./prose";
import "./report.css";

const extension = acquireVsCodeApi<Record<string, string>>();
const send = (message: PageMessage) => extension.postMessage(message);

/** Calls `render` with the report's state, now and whenever it changes. */
export function onState<State>(render: (state: State) => void): void {
  window.addEventListener("message", ({ data }: MessageEvent<State>) => render(data));
  send("ready");
}

/** A button that asks the extension to carry out `action`. */
export function actionButton<Action>(label: string, action: Action, attributes: Record<string, string> = {}): HTMLElement {
  const button = html("button", { type: "button", ...attributes }, label);
  button.addEventListener("click", () => send({ action }));
  return button;
}

export function problemNote(problem: string | undefined): HTMLElement[] {
  return problem ? [html("p", { class: "problem", role: "alert" }, ...prose(problem))] : [];
}

/** Choices made in the page, kept while its tab is hidden. */
export const choices = {
  get: (name: string) => extension.getState()?.[name],
  set: (name: string, value: string) => void extension.setState({ ...extension.getState(), [name]: value }),
};

/** The report's subject and progress, with a button that stops the run. */
export class ReportHeader {
  private readonly subject = html("h1");
  private readonly progress = html("span", { role: "status", class: "faint" });
  private readonly stop = html("button", { type: "button" }, "Stop");
  readonly element = html("header", {}, this.subject, this.progress, this.stop);

  constructor() {
    this.stop.addEventListener("click", () => send("stop"));
  }

  update(subject: string, progress: string, running: boolean): void {
    this.subject.textContent = this.subject.title = subject;
    this.progress.textContent = progress;
    this.stop.hidden = !running;
  }
}
