// What a schema can use without declaring it, itself written as a schema.
import type { Source } from "../../../edgeql/source.js";

/** The messages are Gel's, because programs match on them. */
export const STANDARD: Source = {
  name: "<std>",
  text: `module std {
    abstract annotation title;
    abstract annotation description;
    abstract annotation deprecated;
    abstract annotation identifier;
    module lang {
      module go { abstract annotation type; }
      module js { abstract annotation type; }
      module py { abstract annotation type; }
      module rs { abstract annotation type; }
    }

    abstract link link;
    abstract property property;

    abstract constraint constraint;
    abstract constraint exclusive { errmessage := '{__subject__} violates exclusivity constraint' }
    abstract constraint expression { using (__subject__) }
    abstract constraint regexp(pattern: str) { using (re_test(pattern, __subject__)) }
    abstract constraint len_value on (len(<str>__subject__));
    abstract constraint one_of(variadic vals: anytype) {
      using (contains(vals, __subject__));
      errmessage := '{__subject__} must be one of: {vals}.';
    }
    ${bounds("max", "<", "Maximum", "less", "longer")}
    ${bounds("min", ">", "Minimum", "greater", "shorter")}

    abstract type BaseObject {
      annotation description := 'Root object type.';
      required id: uuid { readonly := true; constraint exclusive }
    }
    abstract type Object extending BaseObject {
      annotation description := 'Root object type for user-defined types';
    }
  }
  module sys::perm { permission superuser; }`,
};

function bounds(limit: string, operator: string, extreme: string, within: string, beyond: string): string {
  return `
    abstract constraint ${limit}_value(${limit}: anytype) {
      using (__subject__ ${operator}= ${limit});
      errmessage := '${extreme} allowed value for {__subject__} is {${limit}}.';
    }
    abstract constraint ${limit}_ex_value(${limit}: anytype) {
      using (__subject__ ${operator} ${limit});
      errmessage := '{__subject__} must be ${within} than {${limit}}.';
    }
    abstract constraint ${limit}_len_value(${limit}: int64) extending ${limit}_value, len_value {
      errmessage := '{__subject__} must be no ${beyond} than {${limit}} characters.';
    }`;
}

/** There is no sign-in service and so no signing key. Without one, Gel too finds no identity for any token. */
const AUTH = `
  abstract type Auditable extending BaseObject {
    required created_at: datetime { default := datetime_current(); readonly := true }
    required modified_at: datetime { rewrite insert, update using (datetime_current()) }
  }
  type Identity extending Auditable {
    required issuer: str;
    required subject: str;
    constraint exclusive on ((.issuer, .subject));
  }
  type LocalIdentity extending Identity {
    overloaded subject { rewrite insert using (<str>.id) }
  }
  abstract type Factor extending Auditable {
    required identity: LocalIdentity { constraint exclusive; on target delete delete source }
  }
  type EmailFactor extending Factor {
    required email: str;
    verified_at: datetime;
  }
  type EmailPasswordFactor extending EmailFactor {
    overloaded email { constraint exclusive }
    required password_hash: str;
  }
  type MagicLinkFactor extending EmailFactor {
    overloaded email { constraint exclusive }
  }
  type WebAuthnFactor extending EmailFactor {
    required user_handle: bytes;
    required credential_id: bytes { constraint exclusive }
    required public_key: bytes { constraint exclusive }
    constraint exclusive on ((.email, .credential_id));
    trigger email_shares_user_handle after insert for each do (
      for other in (select WebAuthnFactor filter .email = __new__.email)
      select assert(other.user_handle = __new__.user_handle, message := 'user_handle must be the same for a given email')
    );
  }
  global client_token: str;
  single global ClientTokenIdentity := (select Identity filter false limit 1);`;

export interface Extension {
  readonly declarations?: string;
  readonly needs?: readonly string[];
  /** The kinds of index that it adds. */
  readonly indexes?: readonly string[];
}

/** Their functions are in `stdlib/`. */
export const EXTENSIONS: ReadonlyMap<string, Extension> = new Map([
  ["auth", { declarations: AUTH, needs: ["pgcrypto"] }],
  ["edgeql_http", {}],
  ["graphql", {}],
  ["notebook", {}],
  ["pg_trgm", { indexes: ["ext::pg_trgm::gin", "ext::pg_trgm::gist"] }],
  ["pg_unaccent", {}],
  ["pgcrypto", {}],
]);

export const FULL_TEXT_INDEX = "std::fts::index";

export const STANDARD_INDEXES: readonly string[] = [
  FULL_TEXT_INDEX,
  ...["btree", "hash", "gin", "gist", "spgist", "brin"].map((method) => `std::pg::${method}`),
];

export const FUTURES: readonly string[] = [
  "simple_scoping",
  "warn_old_scoping",
  "nonrecursive_access_policies",
  "no_linkful_computed_splats",
];
