// Reads the few facts that reflection gives only as the text of an expression. Gel prints that text from its own
// tree, so each form has one spelling.

const NAME = String.raw`([\p{L}_][\p{L}\p{N}_]*|\x60(?:[^\x60]|\x60\x60)+\x60)`;
const SUBJECT = "(?:__subject__|__source__)?";
const POINTER = String.raw`${SUBJECT}\.${NAME}`;

const POINTERS = new RegExp(POINTER, "gu");
const KEY = new RegExp(String.raw`^\(*${POINTER}(?:,\s*${POINTER})*,?\)*$`, "u");
const OWN_POINTER = new RegExp(String.raw`^\(*(?:select )?${POINTER}\)*$`, "iu");
const BACKLINK = new RegExp(String.raw`^\(*(?:select )?\(*${SUBJECT}\.<${NAME}\[is (?:${NAME}::)*${NAME}\]\)*$`, "iu");
/** Strings are matched too, to pass over what they hold. */
const SEARCHED = new RegExp(String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|(?<![\p{L}\p{N}_)\]\x60])${POINTER}`, "gu");
const LANGUAGES = /language := (?:[\w:]*Language\.(\w+)\s*[,)])?/g;

function nameIn([, name = ""]: RegExpMatchArray): string {
  return name.startsWith("`") ? name.slice(1, -1).replaceAll("``", "`") : name;
}

/** `.a` or `(.a, .b)` */
export function keyPointers(text: string): string[] | undefined {
  return KEY.test(text) ? [...text.matchAll(POINTERS)].map(nameIn) : undefined;
}

/** `.link` */
export function ownPointerName(text: string): string | undefined {
  const match = OWN_POINTER.exec(text);
  return match ? nameIn(match) : undefined;
}

/** `.<link[is Type]` */
export function backlinkName(text: string): string | undefined {
  const match = BACKLINK.exec(text);
  return match ? nameIn(match) : undefined;
}

/** All that `fts::with_options(.a ++ .b, …)`, or a tuple of them, reads. */
export function searchedProperties(text: string): string[] {
  return [...new Set([...text.matchAll(SEARCHED)].filter(([, name]) => name).map(nameIn))];
}

/** The language of such an index, if each of its parts has the same constant. */
export function searchLanguage(text: string): string | undefined {
  const [language, ...others] = new Set([...text.matchAll(LANGUAGES)].map(([, label]) => label));
  return others.length === 0 ? language : undefined;
}
