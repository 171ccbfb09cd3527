// Every key of the configuration, with its type and default.
import type { DocumentNode } from "graphql";
import type { Plugin } from "graphql-yoga";
import { z } from "zod";
import { didYouMean } from "../../edgeql/errors.js";
import { OPTIONAL_FAMILIES } from "../../schema/families.js";
import type { CallerContext } from "../auth/caller.js";
import type { Middleware } from "../http/middleware.js";
import type { Resolvers } from "./resolvers.js";

/** An object that refuses unknown keys, and suggests the nearest known one. */
function section<Shape extends z.ZodRawShape>(shape: Shape) {
  const known = Object.keys(shape);
  const hint = (key: string) => didYouMean(key, known) ?? `the keys here are ${known.join(", ")}`;
  return z.strictObject(shape, {
    error: (issue) => (issue.code === "unrecognized_keys" ? issue.keys.map(hint).join("\n") : undefined),
  });
}

const UNSET = "a value is needed here; if it comes from an environment variable, that is not set";
const text = z.string({ error: (issue) => (issue.input === undefined ? UNSET : undefined) }).min(1, UNSET);
const texts = z.array(text).readonly();
const textOrTexts = z.union([text, texts]);
const count = z.int().positive();
const byName = <Value extends z.ZodType>(value: Value) => z.record(z.string(), value);
const grant = <Shape extends z.ZodRawShape>(shape: Shape) => z.union([z.boolean(), section(shape)]).optional();

// A misspelt constant gives `where: undefined`, which must not pass for no restriction.
const fields = texts.exactOptional();
const rule = text.exactOptional();
const rules = byName(text).exactOptional();

const role = section({
  extends: textOrTexts.optional(),
  types: byName(
    z.union([
      z.boolean(),
      section({
        select: grant({ fields, where: rule, mask: rules }),
        insert: grant({ fields, check: rule, set: rules }),
        update: grant({ fields, where: rule, check: rule, set: rules }),
        delete: grant({ where: rule }),
      }),
    ]),
  ).optional(),
  functions: texts.optional(),
  fields: texts.optional(),
  storedOnly: z.boolean().optional(),
});

const jwt = section({
  secret: text.optional(),
  publicKey: text.optional(),
  jwksUrl: z.url({ protocol: /^https?$/ }).optional(),
  issuer: textOrTexts.optional(),
  audience: textOrTexts.optional(),
  roleClaim: text.default("role"),
  defaultRole: text.optional(),
})
  .refine(
    // An unset environment variable would turn the check off without a word.
    (given) => (["issuer", "audience"] as const).every((key) => !(key in given) || given[key] !== undefined),
    "issuer or audience is given but undefined; if it comes from an environment variable, see that it is set",
  )
  .refine(
    ({ secret, publicKey, jwksUrl }) => [secret, publicKey, jwksUrl].filter(Boolean).length === 1,
    "exactly one of secret, publicKey and jwksUrl is needed; if it comes from an environment variable, see that it is set",
  );

const account = section({
  username: text.refine((name) => !name.includes(":"), "HTTP Basic allows no colon in a name"),
  // The type admits `process.env.NAME`; the check does not let it be unset.
  password: z.custom<string | undefined>().pipe(text),
  role: text,
});

const origin = text.refine(
  (value) => value === "*" || /^[a-z][a-z\d+.-]*:\/\/[^/*\sA-Z]+$/.test(value),
  'an origin is "*", or a scheme and host in lower case with no path, such as "https://app.example"',
);

const route = section({
  method: z.enum(["GET", "POST", "PUT", "PATCH", "DELETE"]),
  path: text.startsWith("/"),
  operation: text,
  status: z.int().min(200).max(299).default(200),
  single: z.boolean().default(false),
});

/** Timers count in 32 bits. */
const milliseconds = count.max(2 ** 31 - 1);

const limits = section({
  depth: count.max(100).default(20),
  fields: count.default(5000),
  batch: count.default(50),
  bodyBytes: count.default(8e6),
  responseBytes: count.default(64e6),
  timeoutMs: milliseconds.default(30_000),
  perMinute: count.optional(),
}).transform((given) => ({
  ...given,
  /** Of brackets of any kind, in a document or in JSON. */
  nesting: Math.max(100, 5 * given.depth),
}));

const typeDefs = z.custom<string | DocumentNode>(
  (value) => typeof value === "string" || (typeof value === "object" && value !== null && "definitions" in value),
  "GraphQL type definitions are needed here, as text or as a parsed document",
);
const resolvers = z.custom<Resolvers>(
  (value) => typeof value === "object" && value !== null && !Array.isArray(value),
  "an object of resolvers by type is needed here",
);
const extend = section({
  typeDefs: z.union([typeDefs, z.array(typeDefs).readonly()]),
  resolvers: z.union([resolvers, z.array(resolvers).readonly()]).default([]),
});

/** As in Yoga's own options, `object` admits the plugins that are typed for another context. */
const plugin = z.custom<Plugin<CallerContext> | object>(
  (value) => typeof value === "object" && value !== null,
  "a Yoga plugin is an object",
);

export const configShape = section({
  auth: section({
    jwt: jwt.optional(),
    basic: z.array(account).readonly().default([]),
    globals: byName(text).default({}),
    roles: byName(role).default({}),
  }).prefault({}),
  cors: section({ origins: z.array(origin).readonly().default([]) }).prefault({}),
  limits: limits.prefault({}),
  proxies: z.int().nonnegative().default(0),
  graphiql: z.boolean().optional(),
  metrics: section({ public: z.boolean().default(false) }).prefault({}),
  bigNumbers: z.enum(["number", "string"]).default("number"),
  without: z.array(z.enum(OPTIONAL_FAMILIES)).readonly().default([]),
  live: section({ pollMs: milliseconds.default(1000) }).prefault({}),
  extend: extend.optional(),
  federation: z.boolean().default(false),
  plugins: z.array(plugin).readonly().default([]),
  routes: z.array(route).readonly().default([]),
  middleware: z
    .array(z.custom<Middleware>((value) => typeof value === "function", "a (request, next) function is needed here"))
    .readonly()
    .default([]),
});
