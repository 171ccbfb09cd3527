// Gives a server's error the form that the embedded database's errors have: reason, place, hint and violation.
import { ConstraintViolationError, MissingArgumentError, MissingRequiredError, QueryError } from "gel";
import { resolveErrorCode } from "gel/dist/errors/resolve.js";
import { z } from "zod";
import { errorAt } from "../../edgeql/errors.js";
import { type Violation, withViolation } from "../errors.js";

/** Gel's ways to name where a violation is, in its details or else its message. */
const PLACES = [
  /(?:property|link) '(?<field>[^']+)' of object type '(?<type>[^']+)'$/,
  / on object type '(?<type>[^']+)'$/,
  /^Object is still referenced in link (?<field>.+) of (?<type>\S+) \(/,
];

/** The protocol's attribute codes, as the client reads them. */
const ATTRIBUTES = { hint: 1, details: 2, characterStart: -7, characterEnd: -6 };

/** The client keeps these parts private, and shows them only joined into one message. */
const serverError = z.object({
  code: z.number(),
  _message: z.string(),
  _attrs: z.map(z.number(), z.instanceof(Uint8Array)),
});

function violationIn(text: string | undefined): Violation | undefined {
  const { type, field } = PLACES.map((place) => place.exec(text ?? "")?.groups).find(Boolean) ?? {};
  return type === undefined ? undefined : { type, ...(field && { field }) };
}

/** The details are left out: they can name objects by id. */
export function explain(error: unknown, query: string): unknown {
  if (error instanceof MissingArgumentError) return errorAt(QueryError, error.message);
  const parsed = serverError.safeParse(error);
  if (!parsed.success) return error;
  const { code, _message: reason, _attrs: attributes } = parsed.data;
  const attribute = (name: keyof typeof ATTRIBUTES) => {
    const bytes = attributes.get(ATTRIBUTES[name]);
    return bytes && new TextDecoder().decode(bytes);
  };

  // The server counts code points.
  const [start, end] = [attribute("characterStart"), attribute("characterEnd")].map(
    (position) => position && [...query].slice(0, Number(position)).join("").length,
  );
  const located = typeof start === "number" && typeof end === "number" && start < query.length;
  const at = located ? { span: { source: { text: query }, start, end } } : undefined;
  const explained = errorAt(resolveErrorCode(code), reason, at, attribute("hint"));

  const violated = error instanceof ConstraintViolationError || error instanceof MissingRequiredError;
  const violation = violated ? (violationIn(attribute("details")) ?? violationIn(reason)) : undefined;
  return violation ? withViolation(explained, violation) : explained;
}
