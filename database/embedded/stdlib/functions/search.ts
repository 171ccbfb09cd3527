// Full-text search, on Postgres's own. A document is a `tsvector`, and its index a GIN index on that expression.
import { join, sql } from "../../sql.js";
import { expressionFunction, procedure, scalar, scalarImplementation } from "../define.js";
import type { Family, Implementation } from "../signature.js";

/** Postgres's configurations, by ISO 639-3 code. As in Gel, any other language is treated as English. */
const CONFIGURATIONS = {
  ara: "arabic",
  cat: "catalan",
  dan: "danish",
  deu: "german",
  ell: "greek",
  eus: "basque",
  fin: "finnish",
  fra: "french",
  gle: "irish",
  hin: "hindi",
  hun: "hungarian",
  hye: "armenian",
  ind: "indonesian",
  ita: "italian",
  lit: "lithuanian",
  nld: "dutch",
  nor: "norwegian",
  npi: "nepali",
  por: "portuguese",
  ron: "romanian",
  rus: "russian",
  spa: "spanish",
  srp: "serbian",
  swe: "swedish",
  tam: "tamil",
  tur: "turkish",
  xxx_simple: "simple",
  yid: "yiddish",
};

// As a subquery it is parsed once, not for each row.
const QUERY = "(select gelway_std.search_query($2, $3))";

/** What `fts::search` is made of. */
export const fullText: Readonly<Record<"combine" | "matches" | "score", Implementation>> = {
  /** Any number of optional documents, as one. */
  combine: scalarImplementation((args) => {
    const documents = args.map((document) => sql`coalesce(${document}, '')`);
    return documents.length > 0 ? sql`(${join(documents, " || ")})` : sql`''::tsvector`;
  }),
  /** Takes a document, a query and a language. */
  matches: scalarImplementation(`$1 @@ ${QUERY}`),
  /** Takes the same, and optional weights. */
  score: scalarImplementation(`ts_rank(gelway_std.search_weights($4), $1, ${QUERY})`),
};

export const search: Family = {
  signatures: [
    scalar(
      "fts::with_options(text: str, named language: anyenum, named weight_category: optional fts::Weight = std::fts::Weight.A) -> fts::document",
      `setweight(to_tsvector(gelway_std.search_configuration($2), $1), coalesce($3, 'A')::"char")`,
    ),
  ],
  support: [
    procedure(
      "search_configuration(code text) returns regconfig",
      `begin
        return ('pg_catalog.' || coalesce('${JSON.stringify(CONFIGURATIONS)}'::jsonb ->> lower(code), 'english'))::regconfig;
      end`,
    ),
    // A document needs one of the plain words, and all the "phrases", -exclusions and terms next to AND.
    // A term next to OR counts as a plain word.
    procedure(
      "search_query(query text, code text) returns tsquery",
      `declare
        configuration regconfig = gelway_std.search_configuration(code);
        tokens text[] = array(select token[1] from regexp_matches(query, '-?"[^"]*"|[^[:space:]]+', 'g') token);
        token text; neighbours text[]; term tsquery; some_of tsquery; all_of tsquery;
      begin
        for place in 1..cardinality(tokens) loop
          token = tokens[place];
          continue when place > 1 and token in ('AND', 'OR');
          term = case
            when token ~ '^-?[[:alnum:]]+:[*]$' then to_tsquery(configuration, ltrim(token, '-'))
            else phraseto_tsquery(configuration, ltrim(token, '-'))
          end;
          if token like '-%' then term = !! term; end if;
          neighbours = array[tokens[place - 1], tokens[place + 1]];
          if not neighbours && '{OR}' and (neighbours && '{AND}' or token ~ '^[-"]') then
            all_of = coalesce(all_of && term, term);
          else
            some_of = coalesce(some_of || term, term);
          end if;
        end loop;
        return coalesce(some_of && all_of, some_of, all_of, '');
      end`,
      "immutable strict set client_min_messages = warning",
    ),
    // Gel lists the weights from A, and Postgres from D.
    expressionFunction(
      "search_weights(weights float8[]) returns float4[]",
      `case
        when weights is null then '{0.125, 0.25, 0.5, 1}'::float4[]
        else array[coalesce(weights[4], 0), coalesce(weights[3], 0), coalesce(weights[2], 0), coalesce(weights[1], 0)]::float4[]
      end`,
    ),
  ],
};
