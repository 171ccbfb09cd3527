// One schema, its rows and its callers, against which every way to read and to write is tried.
import { bearer, SECRET, startGateway } from "../support/gateway.js";

export const schema = `module default {
  global current_user: str;
  global current_teams: array<str>;
  global own_posts := (select Post filter .author.name = global current_user);

  type User {
    required name: str { constraint exclusive; }
    email: str { constraint exclusive; }
    salary: int32;
    password: str;
    bio: str;
    manager: User { since: int64; }
    multi reports := .<manager[is User];
    multi posts := .<author[is Post];
    multi bookmarks: Post { stars: int64; }
    index fts::index on (fts::with_options(.bio, language := fts::Language.eng));
  }

  abstract type Entry {
    required title: str { constraint exclusive; }
  }
  type Post extending Entry {
    required author: User;
    required published: bool { default := false; }
    team: str;
    body: str;
    index fts::index on (fts::with_options(.body, language := fts::Language.eng));
  }
  type PinnedPost extending Post;
  type Memo extending Entry;

  type Comment {
    required text: str { constraint exclusive; }
    required post: Post { on target delete delete source; }
    about: Post | Memo { on target delete allow; }
  }

  function all_posts() -> set of Post using (select Post order by .title);
  function title_of(post: Post) -> str using (post.title);
}`;

const user = (name: string) => `(select detached User filter .name = '${name}')`;

export const seed = `
  insert User { name := 'ann', email := 'ann@example.com', salary := 30, password := 'a', bio := 'likes sailing' };
  insert User { name := 'bob', email := 'bob@example.com', salary := 20, password := 'b', bio := 'likes sailing',
    manager := ${user("ann")} { @since := 2020 } };
  insert User { name := 'cat', email := 'cat@example.com', salary := 10, password := 'c', bio := 'likes sailing',
    manager := ${user("bob")} { @since := 2021 } };
  insert Post { title := 'open', author := ${user("ann")}, published := true, body := 'news' };
  insert Post { title := 'ann-draft', author := ${user("ann")}, body := 'news' };
  insert Post { title := 'bob-draft', author := ${user("bob")}, body := 'news' };
  insert Post { title := 'red-team', author := ${user("cat")}, team := 'red', body := 'news' };
  insert PinnedPost { title := 'pinned', author := ${user("cat")}, published := true, body := 'news' };
  insert Memo { title := 'memo' };
  for post in Post union (insert Comment { text := post.title, post := post, about := post });
  update User filter .name = 'ann' set { bookmarks := (select Post { @stars := 1 }) };
`;

const own = ".name ?= global current_user";

export const roles = {
  anonymous: {
    types: {
      Post: { select: { where: ".published" } },
      User: { select: { fields: ["name", "posts", "bookmarks"] } },
      Comment: { select: true },
    },
    functions: ["all_posts", "title_of"],
  },
  member: {
    types: {
      Post: {
        select: {
          where: `.published or (.author.name ?= global current_user)
            or ((.team in array_unpack(global current_teams)) ?? false)`,
        },
      },
      User: {
        select: {
          fields: ["name", "email", "salary", "bio", "manager", "reports", "posts", "bookmarks"],
          // Without the claim, `=` is empty.
          mask: { email: own, salary: own, bio: ".name = global current_user", manager: own },
        },
      },
      Comment: { select: true },
      own_posts: { select: true },
    },
    functions: ["all_posts", "title_of"],
  },
};

export const POSTS = ["ann-draft", "bob-draft", "open", "pinned", "red-team"];
export const USERS = ["ann", "bob", "cat"];

/** `posts` are the titles that a caller may read, and `unmasked` the users whose masked fields they may. */
export const callers = [
  { name: "admin", claims: { role: "admin" }, posts: POSTS, unmasked: USERS },
  { name: "a visitor", claims: undefined, posts: ["open"], unmasked: undefined },
  { name: "ann", claims: { role: "member", sub: "ann", teams: [] }, posts: ["ann-draft", "open"], unmasked: ["ann"] },
  {
    name: "bob, of the red team",
    claims: { role: "member", sub: "bob", teams: ["red"] },
    posts: ["bob-draft", "open", "red-team"],
    unmasked: ["bob"],
  },
  { name: "a member without claims", claims: { role: "member" }, posts: ["open"], unmasked: [] },
];

export function headersOf({ claims }: { claims?: Record<string, unknown> }) {
  return claims ? bearer(claims) : Promise.resolve({});
}

export function configWith(granted: object = roles) {
  const globals = { current_user: "sub", current_teams: "teams" };
  return { auth: { jwt: { secret: SECRET }, globals, roles: granted } };
}

export function startWorld(granted: object = roles) {
  return startGateway(schema, seed, { config: configWith(granted), development: false });
}
