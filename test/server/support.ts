// The small schema that the server's tests share.
import { afterAll } from "vitest";
import { createDatabase } from "../support/database.js";
import { type GatewaySetup, serveDatabase } from "../support/gateway.js";

/** Ten billion rows, in sets small enough for memory. */
const SLOW = `sum((for a in range_unpack(range(0, 100000)) union
  sum((for b in range_unpack(range(a, a + 100000)) union b % 2))))`;

export const SCHEMA = `
using future simple_scoping;
module default {
  global viewer: str;
  global viewer_id: uuid;
  global teams: array<str>;
  global shelf: str { default := 'front' };
  type Author {
    required name: str { constraint exclusive; }
    multi books := .<author[is Book];
  }
  type Book {
    required title: str { constraint exclusive; }
    year: int32;
    copies: int64;
    price: decimal;
    lent: bool;
    author: Author;
  }
  type Mirror {
    viewer := global viewer;
    viewer_id := global viewer_id;
    teams := global teams;
    shelf := global shelf;
    zero: int64;
    broken := 1 // .zero;
    slow := ${SLOW};
  }
}`;

export const SEED = `
insert Author { name := 'Austen' };
insert Book { title := 'Emma', year := 1815, lent := true, author := (select Author filter .name = 'Austen') };
insert Book { title := 'Persuasion', year := 1817, lent := false, author := (select Author filter .name = 'Austen') };
insert Mirror { zero := 0 };`;

/** One database for a test file, and any number of gateways on it. */
export async function library() {
  const database = await createDatabase(SCHEMA, SEED);
  const gateways: { close(): Promise<void> }[] = [];
  afterAll(async () => {
    for (const gateway of gateways) await gateway.close();
    await database.close();
  });
  async function serve(setup?: GatewaySetup, on = database) {
    const gateway = await serveDatabase(on, setup);
    gateways.push(gateway);
    return gateway;
  }
  return { database, serve };
}
