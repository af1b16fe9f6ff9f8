// Keeps text that comes from a user's program from being read as markup.

const ZERO_WIDTH_SPACE = "\u200b";

/** Notifications turn `[x](command:…)` into a link and labels turn `$(x)` into an icon; neither has an escape. */
export function inert(text: string): string {
  return text.replace(/([\]$])\(/g, `$1${ZERO_WIDTH_SPACE}(`);
}

/** A Markdown code block that `text` cannot close. Escaped prose would not do, as bare URLs become links. */
export function codeBlock(text: string, language = "text"): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = "`".repeat(longestRun + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

/** `text` on one line of at most `length` characters. */
export function abbreviate(text: string, length: number): string {
  const characters = [...text.replace(/\s*[\r\n]\s*/g, " ")];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : characters.join("");
}
