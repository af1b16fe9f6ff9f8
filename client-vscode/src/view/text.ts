// Measuring and shortening the text in a picture.

// The advance of the monospace fonts in graph.css, as a share of their size.
const ADVANCE = 0.61;
const WIDE = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}]/gu;

export function textWidth(text: string, fontSize: number): number {
  return ([...text].length + (text.match(WIDE)?.length ?? 0)) * ADVANCE * fontSize;
}

export function shortened(text: string, length: number): string {
  const characters = [...text.replace(/\s*\n\s*/g, " ")];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : characters.join("");
}

export function grouped(number: number): string {
  return number.toLocaleString("en-US");
}
