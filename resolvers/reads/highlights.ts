// Marks the words of a text that a search found. Gel has no function for it, so words are compared by their stems here,
// with the Snowball algorithms that Postgres uses too.
import snowball from "snowball-stemmers";

/** By ISO 639-3 code, as in `fts::Language`. In any other language a word must match whole. */
const ALGORITHMS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ara: "arabic",
    cat: "catalan",
    dan: "danish",
    deu: "german",
    eng: "english",
    eus: "basque",
    fin: "finnish",
    fra: "french",
    gle: "irish",
    hun: "hungarian",
    hye: "armenian",
    ita: "italian",
    nld: "dutch",
    nor: "norwegian",
    por: "portuguese",
    ron: "romanian",
    rus: "russian",
    spa: "spanish",
    swe: "swedish",
    tur: "turkish",
  }),
);

/** The commonest words that an English index leaves out, so that they find nothing. */
const UNINDEXED: ReadonlySet<string> = new Set(
  `a about after all an and any are as at be been but by can did do does for from had has have he her him his how i if
  in into is it its me my no not of on or our out s she so t than that the their them then there these they this those
  to up was we were what when where which who why will with you your`.split(/\s+/),
);

const WORD = /([\p{L}\p{M}\p{N}]+)/u;
const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

interface Markers {
  readonly open: string;
  readonly close: string;
  readonly escapes: boolean;
}

/** The function that marks a text for a query. */
export function highlighter(language: string): (text: string, query: string, markers: Markers) => string {
  const algorithm = ALGORITHMS.get(language);
  const stemmer = algorithm === undefined ? undefined : snowball.newStemmer(algorithm);
  const stem = (word: string) => stemmer?.stem(word.toLowerCase()) ?? word.toLowerCase();
  const isIndexed = (word: string) => language !== "eng" || !UNINDEXED.has(word.toLowerCase());
  let latest = { query: "", stems: new Set<string>() };

  return (text, query, { open, close, escapes }) => {
    if (latest.query !== query) latest = { query, stems: new Set(soughtWords(query).filter(isIndexed).map(stem)) };
    // Splitting on a group leaves the words at the odd places.
    const pieces = text.split(WORD).map((piece, index) => {
      if (index % 2 === 1) return isIndexed(piece) && latest.stems.has(stem(piece)) ? open + piece + close : piece;
      return escapes ? piece.replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character) : piece;
    });
    return pieces.join("");
  };
}

/** Not the operators, and not what is excluded. */
function soughtWords(query: string): string[] {
  const sought = query.replace(/(?<!\S)(?:-"[^"]*"?|-\S+|(?:AND|OR)(?!\S))/g, " ");
  return sought.split(WORD).filter((_, index) => index % 2 === 1);
}
