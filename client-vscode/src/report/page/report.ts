// What every report's page has: its line to the extension, its header and the base style.
import { html } from "../../common/dom";
import type { PageMessage, Report } from "./messages";
import { prose } from "./prose";
import "./report.css";

const extension = acquireVsCodeApi<Record<string, string>>();
const send = (message: PageMessage) => extension.postMessage(message);

/** Builds the page, and keeps it up to date. `progress` is the header's word on the report. */
export function showReports<Content>(
  progress: (report: Report<Content>) => string,
  draw: (content: Content, report: Report<Content>) => HTMLElement[],
): void {
  const subject = html("h1");
  const status = html("span", { role: "status", class: "faint" });
  const stop = html("button", { type: "button" }, "Stop");
  const body = html("main");
  stop.addEventListener("click", () => send("stop"));
  document.body.append(html("header", {}, subject, status, stop), body);
  window.addEventListener("message", ({ data: report }: MessageEvent<Report<Content>>) => {
    const { running, content, problem } = report;
    subject.textContent = subject.title = report.subject;
    status.textContent = problem ? "" : running || content ? progress(report) : "Stopped";
    stop.hidden = !running;
    const note = problem ? [html("p", { class: "problem", role: "alert" }, ...prose(problem))] : [];
    const parts = [...note, ...(content ? draw(content, report) : [])];
    // Putting an element back would close a menu that is open in it.
    if (parts.length !== body.children.length || parts.some((part, index) => part !== body.children[index])) body.replaceChildren(...parts);
  });
  send("ready");
}

/** A button that asks the extension to carry out `action`. */
export function actionButton<Action>(label: string, action: Action, attributes: Record<string, string> = {}): HTMLElement {
  const button = html("button", { type: "button", ...attributes }, label);
  button.addEventListener("click", () => send({ action }));
  return button;
}

/** Choices made in the page, kept while its tab is hidden. */
export const choices = {
  get: (name: string) => extension.getState()?.[name],
  set: (name: string, value: string) => void extension.setState({ ...extension.getState(), [name]: value }),
};
