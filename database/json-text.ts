/** A `json` argument or global given as its text, which keeps each digit of its numbers. */
export class JsonText {
  constructor(readonly text: string) {}
}
