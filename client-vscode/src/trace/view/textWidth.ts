// Measures the text in a picture, without a document to draw it in.

// The advance of the monospace fonts in graph.css, as a share of their size.
const ADVANCE = 0.61;
const WIDE = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}]/gu;

export function textWidth(text: string, fontSize: number): number {
  return ([...text].length + (text.match(WIDE)?.length ?? 0)) * ADVANCE * fontSize;
}
