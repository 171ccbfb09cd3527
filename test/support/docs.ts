import { readFileSync } from "node:fs";

/** The code blocks of a page of the manual that are in this language. */
export function blocks(page: string, language: string) {
  const text = readFileSync(new URL(`../../docs/${page}.md`, import.meta.url), "utf8");
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, body]) => body);
}
