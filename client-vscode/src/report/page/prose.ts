import { html } from "../../common/dom";

/** The server's text, with what it puts in backquotes set as code. */
export function prose(text: string): (HTMLElement | string)[] {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? html("code", {}, part) : part));
}
