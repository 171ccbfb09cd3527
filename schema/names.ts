// How Gel's names are spelt in GraphQL, and who keeps a name that two things want.

function isLegalName(name: string): boolean {
  return /^(?!__)[A-Za-z_]\w*$/.test(name);
}

/** `in-progress` becomes `in_progress`, `2fa` becomes `_2fa`, and `__x` becomes `_x`. */
export function legalName(name: string): string {
  return name.replace(/\W/gu, "_").replace(/^(?=\d|$)|^_{2,}/, "_");
}

/** `default::Movie` is `Movie`, and `shop::Item` is `shop__Item`. */
export function flatName(qualified: string): string {
  return qualified.replace(/^(?:default|std)::(?!.*::)/, "").replaceAll("::", "__");
}

/** Gel puts a prefix after the module: `shop__FilterItem`. */
export function prefixed(prefix: string, name: string): string {
  const at = name.lastIndexOf("__");
  return at < 0 ? prefix + name : name.slice(0, at + 2) + prefix + name.slice(at + 2);
}

/** A scope of names. The first to ask for one has it, and each later one gets a further `_` at its end. */
export class Names {
  readonly #taken: Set<string>;

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set(taken);
  }

  claim(wanted: string): string {
    let name = isLegalName(wanted) ? wanted : legalName(wanted);
    while (this.#taken.has(name)) name = name === "_" ? "_0" : `${name}_`;
    this.#taken.add(name);
    return name;
  }

  /** Names that need no respelling are served first. The result keeps the order of the items. */
  claimAll<Item>(items: readonly Item[], wanted: (item: Item) => string): Map<Item, string> {
    const names = new Map(items.map((item) => [item, ""]));
    for (const legal of [true, false]) {
      for (const item of items) if (isLegalName(wanted(item)) === legal) names.set(item, this.claim(wanted(item)));
    }
    return names;
  }
}

/** Items by their names as the values of an enum. */
export function enumValues<Item>(items: readonly Item[], wanted: (item: Item) => string): Map<string, Item> {
  const names = new Names(["true", "false", "null"]).claimAll(items, wanted);
  return new Map([...names].map(([item, name]) => [name, item]));
}
