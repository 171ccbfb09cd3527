// SQL is built from fragments that keep trusted text, identifiers and values apart.

type Part = string | Sql | (() => Sql);

export class Sql {
  /** An atomic fragment is a column, a parameter or a constant: cheap to repeat, and in need of no parentheses. */
  constructor(
    private readonly parts: readonly Part[],
    readonly atomic = false,
  ) {}

  toString(): string {
    let text = "";
    for (const part of this.parts) text += typeof part === "function" ? part().toString() : part.toString();
    return text;
  }
}

export function sql(texts: TemplateStringsArray, ...fragments: readonly Sql[]): Sql {
  return new Sql(texts.flatMap((text, index) => [text, fragments[index] ?? ""]));
}

/** Text that the compiler itself wrote, such as a keyword or an operator. Never a user's. */
export function trusted(text: string): Sql {
  return new Sql([text]);
}

/** A name, qualified if there are several parts. */
export function identifier(...names: readonly string[]): Sql {
  return new Sql([names.map((name) => `"${name.replaceAll('"', '""')}"`).join(".")], true);
}

/** A string constant that reads the same whatever `standard_conforming_strings` is. */
export function literal(value: string): Sql {
  const quoted = `'${value.replaceAll("'", "''")}'`;
  return new Sql([value.includes("\\") ? `E${quoted.replaceAll("\\", "\\\\")}` : quoted], true);
}

export function integer(value: number): Sql {
  return new Sql([String(Math.trunc(value))], value >= 0);
}

export function cast(value: Sql, type: Sql): Sql {
  return new Sql(value.atomic ? [value, "::", type] : ["(", value, ")::", type], value.atomic);
}

export function join(fragments: readonly Sql[], separator = ", "): Sql {
  return new Sql(fragments.flatMap((fragment, index) => (index === 0 ? [fragment] : [separator, fragment])));
}

/** A fragment that is settled only when the statement is printed, such as a select list that is still growing. */
export function deferred(build: () => Sql): Sql {
  return new Sql([build]);
}

let onceCount = 0;

/** Lets `body` use a value several times, while the value is written and evaluated once. */
export function once(value: Sql, body: (value: Sql) => Sql): Sql {
  if (value.atomic) return body(value);
  const alias = `once${onceCount++}`;
  return sql`(select ${body(identifier(alias, "value"))} from (select ${value} as value offset 0) ${identifier(alias)})`;
}
