import type { Location } from "vscode-languageclient/node";
import { html } from "../../common/dom";
import type { Finding, Fix, Place } from "../requests";
import { prose } from "../../report/page/prose";
import { actionButton } from "../../report/page/report";

export function findingNote({ kind, title, message, cure, places, fix, alternative }: Finding, isFixed: boolean): HTMLElement {
  return html(
    "section",
    { class: "finding callout", "data-kind": kind },
    html("h2", {}, html("span", { class: "sign", "aria-hidden": "true" }, "⚠"), ...prose(title)),
    html("p", {}, ...prose(message)),
    html("dl", { class: "places" }, ...places.flatMap(placeRow)),
    html("p", { class: "cure" }, html("strong", {}, (fix ?? alternative) ? "Cure: " : "Advice: "), ...prose(cure)),
    ...(fix ? fixOffer(fix, isFixed) : []),
  );
}

function placeRow({ role, text, location }: Place): HTMLElement[] {
  const link = actionButton(text, location, { class: "link source", title: placeName(location) });
  return [html("dt", { class: "faint" }, role), html("dd", {}, link, html("span", { class: "faint" }, ` ${placeName(location)}`))];
}

function fixOffer(fix: Fix, isFixed: boolean): HTMLElement[] {
  return [
    html("pre", { class: "fixed-lines source" }, fix.lines.map(({ text }) => text).join("\n")),
    isFixed ? html("p", { class: "applied" }, "✓ Applied. This report is of the program as it was.") : actionButton("Apply this cure", fix, { class: "apply" }),
  ];
}

function placeName({ uri, range }: Location): string {
  return `${decodeURIComponent(uri.split(/[/:]/).at(-1) ?? "")}, line ${range.start.line + 1}`;
}
