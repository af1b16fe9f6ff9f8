// How a value reads where there is room for only one line.

export function oneLineValue({ value, isOutput }: { value: string | null; isOutput?: boolean }): string {
  const text = value ?? "";
  if (!isOutput) return text;
  return text ? withoutFinalNewline(text).split(/\r?\n/).join(" ⏎ ") || "⏎" : "(no output)";
}

/** It ends the last line, and begins no other. */
export function withoutFinalNewline(text: string): string {
  return text.replace(/\r?\n$/, "");
}
