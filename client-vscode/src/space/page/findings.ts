import type { Location } from "vscode-languageclient/node";
import { html } from "../../common/dom";
import type { Finding } from "../requests";
import { prose } from "../../report/page/prose";
import { actionButton } from "../../report/page/report";

export function findingNotes(findings: Finding[]): HTMLElement[] {
  return findings.length > 0 ? findings.map(findingNote) : [html("section", { class: "faint" }, "No leak was found in this run.")];
}

function findingNote({ kind, title, message, cure, location }: Finding): HTMLElement {
  return html(
    "section",
    { class: "finding callout", "data-kind": kind },
    html("h2", {}, html("span", { class: "sign", "aria-hidden": "true" }, "⚠"), ...prose(title)),
    html("p", {}, ...prose(message)),
    html("p", { class: "cure" }, html("strong", {}, "Cure: "), ...prose(cure)),
    ...(location ? [actionButton(placeName(location), location, { class: "link" })] : []),
  );
}

function placeName({ uri, range }: Location): string {
  return `${decodeURIComponent(uri.split(/[/:]/).at(-1) ?? "")}, line ${range.start.line + 1}`;
}
