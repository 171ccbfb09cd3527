// The floor: `node:http` and `pg`, with one hand-written prepared statement for each operation, and nothing else.
import { createServer } from "node:http";
import pg from "pg";

const NAME = (person: string) => `${person}.given_name || ' ' || ${person}.family_name`;
const PERSON = `json_build_object('id', p.id, 'name', ${NAME("p")}, 'portrait', p.portrait)`;
const STARS = `(select coalesce(sum(stars), 0) from "Review" where movie_id = m.id)`;
const CREDIT = `json_build_object('id', m.id, 'title', m.title, 'year', m.year, 'poster', m.poster, 'stars', ${STARS})`;
const ACTORS = `(select coalesce(json_agg(${PERSON} order by p.number), '[]')
  from "Movie.actors" a join "Person" p on p.id = a.target where a.source = m.id)`;

const STATEMENTS: Record<string, string> = {
  movie: `select json_build_array(json_build_object(
      'id', m.id, 'title', m.title, 'year', m.year, 'plot', m.plot, 'poster', m.poster, 'stars', ${STARS},
      'director', (select ${PERSON} from "Person" p where p.id = m.director_id), 'actors', ${ACTORS},
      'reviews', (select coalesce(json_agg(json_build_object('id', r.id, 'text', r.text, 'stars', r.stars,
          'author', json_build_object('id', u.id, 'name', u.name, 'avatar', u.avatar)) order by r.number desc), '[]')
        from "Review" r join "User" u on u.id = r.author_id where r.movie_id = m.id)))::text
    from "Movie" m where m.id = $1`,
  person: `select json_build_array(json_build_object(
      'id', p.id, 'name', ${NAME("p")}, 'portrait', p.portrait, 'biography', p.biography,
      'roles', (select coalesce(json_agg(${CREDIT} order by m.year, m.title), '[]')
        from "Movie.actors" a join "Movie" m on m.id = a.source where a.target = p.id),
      'directed', (select coalesce(json_agg(${CREDIT} order by m.year, m.title), '[]')
        from "Movie" m where m.director_id = p.id)))::text
    from "Person" p where p.id = $1`,
  user: `select json_build_array(json_build_object('id', u.id, 'name', u.name, 'avatar', u.avatar,
      'reviews', (select coalesce(json_agg(json_build_object('id', r.id, 'text', r.text, 'stars', r.stars,
          'movie', json_build_object('id', m.id, 'title', m.title, 'poster', m.poster, 'stars', ${STARS}))
          order by r.number desc), '[]')
        from (select * from "Review" where author_id = u.id order by number desc limit 10) r
        join "Movie" m on m.id = r.movie_id)))::text
    from "User" u where u.id = $1`,
  list: `select json_agg(json_build_object(
      'id', m.id, 'title', m.title, 'year', m.year, 'poster', m.poster, 'actors', ${ACTORS}) order by m.number)::text
    from "Movie" m where m.year = $1`,
  insert: `insert into "User" (id, name, avatar) values (gen_random_uuid(), $1, 'none.webp')
    returning json_build_array(json_build_object('id', id, 'name', name, 'avatar', avatar))::text`,
  nestedInsert: `with
      m as (insert into "Movie" (id, title, year, plot, poster, director_id)
        values (gen_random_uuid(), $1, 100000, 'Untold.', 'none.webp', $2) returning *),
      leads as (insert into "Person" (id, given_name, family_name, portrait)
        values (gen_random_uuid(), 'First', 'Lead', 'none.webp'), (gen_random_uuid(), 'Second', 'Lead', 'none.webp')
        returning *),
      links as (insert into "Movie.actors" (source, target) select m.id, leads.id from m, leads)
    select json_build_array(json_build_object('id', m.id, 'title', m.title,
      'director', (select json_build_object('id', p.id, 'name', ${NAME("p")}) from "Person" p where p.id = m.director_id),
      'actors', (select json_agg(json_build_object('id', p.id, 'name', ${NAME("p")}) order by p.given_name) from leads p)))::text
    from m`,
};

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 10 });

createServer((request, response) => {
  const chunks: Buffer[] = [];
  request.on("data", (chunk) => chunks.push(chunk));
  request.on("end", async () => {
    try {
      const { query: name, variables } = JSON.parse(Buffer.concat(chunks).toString());
      const { rows } = await pool.query({
        name,
        text: STATEMENTS[name] ?? "",
        values: Object.values(variables),
        rowMode: "array",
      });
      response.setHeader("content-type", "application/json");
      response.end(`{"data":{"result":${rows[0]?.[0]}}}`);
    } catch (error) {
      response.writeHead(500).end(JSON.stringify({ errors: [{ message: String(error) }] }));
    }
  });
}).listen(Number(process.env.PORT), "127.0.0.1");
