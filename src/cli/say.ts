/** Tells the user something that is no result. Standard output is kept for those. */
export function say(text: string): void {
  process.stderr.write(`${text}\n`);
}
