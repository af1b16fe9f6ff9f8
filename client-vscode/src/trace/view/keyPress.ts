// Names a key press as the table of actions does, on any keyboard.

export type KeyPress = Pick<KeyboardEvent, "key" | "shiftKey" | "ctrlKey" | "altKey" | "metaKey" | "getModifierState">;

/** Undefined for a shortcut, which belongs to the editor or the browser. */
export function keyOf(press: KeyPress): string | undefined {
  const { key, shiftKey, ctrlKey, altKey, metaKey } = press;
  // Many keyboards need Option or AltGr for a symbol, and Windows reports AltGr as Ctrl and Alt.
  const typesSymbol = /^[\p{P}\p{S}]$/u.test(key) && (press.getModifierState("AltGraph") || (altKey && !ctrlKey));
  if (metaKey || ((ctrlKey || altKey) && !typesSymbol)) return undefined;
  const name = key === " " ? "Space" : key.length === 1 ? key.toUpperCase() : key;
  // Which symbols need Shift depends on the keyboard too.
  return shiftKey && /^[A-Z]/.test(name) ? `Shift+${name}` : name;
}
