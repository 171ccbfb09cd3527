// Decodes the backslash escapes of string and bytes literals.

/** Raises a syntax error over a stretch of the text that is being decoded. */
type Fail = (reason: string, offset: number, length: number) => never;

const SIMPLE: Readonly<Record<string, string>> = {
  "\\": "\\",
  "'": "'",
  '"': '"',
  "/": "/",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
};

const ESCAPE = /\\(?:[\r\n]\s*|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/gsu;

/** Of bytes, each character of the result is one byte. */
export function decodeEscapes(text: string, type: "str" | "bytes", fail: Fail): string {
  if (!text.includes("\\")) return text;
  return text.replace(ESCAPE, (sequence: string, offset: number) => {
    const letter = sequence.charAt(1);
    if (letter === "\n" || letter === "\r") return "";
    const decoded = SIMPLE[letter] ?? decodeCode(letter, Number.parseInt(sequence.slice(2), 16), type);
    const literal = type === "str" ? "string" : "bytes";
    return (
      decoded ?? fail(`invalid ${literal} literal: invalid escape sequence '${sequence}'`, offset, sequence.length)
    );
  });
}

function decodeCode(letter: string, code: number, type: "str" | "bytes"): string | undefined {
  const valid =
    type === "bytes"
      ? letter === "x" && code >= 0
      : code > 0 && code <= (letter === "x" ? 0x7f : 0x10ffff) && (code < 0xd800 || code > 0xdfff);
  return valid ? String.fromCodePoint(code) : undefined;
}
