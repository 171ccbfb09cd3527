// The data. A larger scale has more of everything, and the same number of objects on each page.

export function sizes(scale: number) {
  return { users: 20_000 * scale, people: 20_000 * scale, movies: 5_000 * scale, reviews: 100_000 * scale };
}

export const MOVIES_PER_YEAR = 100;

/** One EdgeQL statement for each type. */
export function seedStatements(scale: number): string[] {
  const { users, people, movies, reviews } = sizes(scale);
  const each = (count: number, insert: string) => `for i in range_unpack(range(0, ${count})) union (insert ${insert})`;
  return [
    each(users, `User { number := i, name := 'Viewer ' ++ <str>i, avatar := 'avatars/' ++ <str>i ++ '.webp' }`),
    each(
      people,
      `Person {
        number := i, given_name := 'Given' ++ <str>i, family_name := 'Family' ++ <str>i,
        portrait := 'portraits/' ++ <str>i ++ '.webp', biography := str_repeat('Began on the stage. ', 9),
      }`,
    ),
    each(
      movies,
      `Movie {
        number := i, title := 'Picture ' ++ <str>i, year := i % ${movies / MOVIES_PER_YEAR},
        plot := str_repeat('A stranger comes to town. ', 9), poster := 'posters/' ++ <str>i ++ '.webp',
        director := (select Person filter .number = i % ${people / 10}),
        actors := distinct (
          for part in range_unpack(range(0, 8)) union (select Person filter .number = (i * 8 + part) * 11 % ${people / 2})
        ),
      }`,
    ),
    each(
      reviews,
      `Review {
        number := i, text := str_repeat('Better than the book. ', 5), stars := 1 + i * 3 % 11 % 5, published := true,
        author := (select User filter .number = (i * 17 + i // ${users}) % ${users}),
        movie := (select Movie filter .number = i % ${movies}),
      }`,
    ),
  ];
}
