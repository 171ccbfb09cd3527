import { faultOf, positionOf } from "../../edgeql/errors.js";

/** A tree without its spans and its unset keys, for comparison. */
export function bare(tree: unknown) {
  return JSON.parse(JSON.stringify(tree, (key, value) => (key === "span" ? undefined : value)));
}

/** What an action throws, with the source text that the error points at. */
export function failure(action: () => unknown) {
  try {
    action();
  } catch (error) {
    const { reason, span, hint } = faultOf(error) ?? {};
    if (!span || !(error instanceof Error)) throw error;
    const at = span.source.text.slice(span.start, span.end);
    return { name: error.name, message: error.message, reason, hint, at, ...positionOf(span) };
  }
  throw new Error("Nothing was thrown");
}
