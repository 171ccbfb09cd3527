import { describe, expect, test } from "vitest";
import { library } from "../server/support.js";
import { bearer, SECRET } from "../support/gateway.js";

const { serve } = await library();
const role = (member: object) => ({ auth: { roles: { member } } });
const book = (grants: object) => role({ types: { Book: grants } });

test.each([
  [{ limts: {} }, "limts: unknown key\nHint: did you mean 'limits'?"],
  [{ limits: { depth: "20" } }, /limits\.depth: .*expected number/],
  [{ cors: { origins: ["https://app.example/"] } }, "cors.origins[0]: an origin is"],
  [{ auth: { jwt: { secret: undefined } } }, "auth.jwt: exactly one of secret, publicKey and jwksUrl"],
  [{ auth: { jwt: { secret: SECRET, issuer: undefined } } }, "auth.jwt: issuer or audience is given but undefined"],
  [{ auth: { jwt: { publicKey: "nonsense" } } }, "auth.jwt.publicKey: not a public key"],
  [{ auth: { jwt: { secret: SECRET, defaultRole: "anonymus" } } }, /auth\.jwt\.defaultRole: .*\n.*'anonymous'/],
  [
    { auth: { basic: [{ username: "a", password: undefined, role: "admin" }] } },
    /auth\.basic\[0]\.password: .*not set/,
  ],
  [{ auth: { globals: { veiwer: "sub" } } }, /auth\.globals\.veiwer: .*\n.*'viewer'/],
  [{ auth: { roles: { admin: {} } } }, "auth.roles.admin: admin is built in"],
  [{ auth: { roles: { a: { extends: "b" }, b: { extends: "a" } } } }, "in a circle: a → b → a"],
  [role({ extends: "admin" }), "auth.roles.member.extends: admin cannot be extended"],
  [role({ types: { Boook: true } }), /auth\.roles\.member\.types\.Boook: .*\n.*'Book'/],
  [role({ fields: ["Query.nothing"] }), /auth\.roles\.member\.fields: .*Query\.nothing/],
  [book({ select: { were: "true" } }), "types.Book.select.were: unknown key\nHint: did you mean 'where'?"],
  [book({ select: "yes" }), "types.Book.select: expected boolean or object"],
  [book({ select: { where: undefined } }), /types\.Book\.select\.where: .*not set/],
  [book({ select: { fields: ["titel"] } }), /types\.Book\.select\.fields: .*\n.*'title'/],
  [book({ select: { where: ".year >" } }), "auth.roles.member.types.Book.select.where: "],
  [book({ select: { where: ".yaer > 1" } }), /types\.Book\.select\.where: .*yaer/],
  [book({ select: { where: ".title" } }), "types.Book.select.where: "],
  [book({ select: { where: ".title = <str>$p0" } }), "types.Book.select.where: a rule takes no parameters"],
  [book({ select: { where: "contains(Book.title, 'a')" } }), "types.Book.select.where: a path from Book"],
  [book({ insert: { set: { year: "len(.title)" } } }), /types\.Book\.insert\.set\.year: .*partial path/],
])("the start stops at %j, and says where", async (config, message) => {
  await expect(serve({ config })).rejects.toThrow(message);
});

describe("a role that extends another", async () => {
  const roles = {
    reader: { types: { Book: { select: { where: ".lent" }, delete: true }, Author: { select: true } } },
    heir: { extends: "reader", types: { Book: { select: true, delete: false } } },
  };
  const api = await serve({ config: { auth: { jwt: { secret: SECRET }, roles } } });
  const ask = async (name: string, query: string) => (await api.graphql(query, {}, await bearer({ role: name }))).data;

  test("keeps what it does not name, and replaces what it does", async () => {
    expect((await ask("reader", "{ Book { id } }")).Book).toHaveLength(1);
    expect(await ask("heir", "{ Book { id } Author { name } }")).toMatchObject({
      Book: [{}, {}],
      Author: [{ name: "Austen" }],
    });
  });

  test("loses what it sets to false", async () => {
    const query = "{ __schema { mutationType { name } } }";
    expect((await ask("reader", query)).__schema.mutationType).not.toBeNull();
    expect((await ask("heir", query)).__schema.mutationType).toBeNull();
  });
});
