/** Control characters, line separators and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
const SHORT_FORMS: Readonly<Partial<Record<string, string>>> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
};

/** Makes text from a file safe to show: on one line, and unable to command the terminal. */
export function escapeControls(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const code = character.charCodeAt(0).toString(16).padStart(4, "0");
    return SHORT_FORMS[character] ?? `\\u${code}`;
  });
}
