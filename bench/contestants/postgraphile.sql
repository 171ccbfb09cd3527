-- What PostGraphile needs to offer the workload's computed fields and its nested insert.
set search_path = public;

create function "Person_name"(p "Person") returns text stable language sql
  as $$ select p.given_name || ' ' || p.family_name $$;

create function "Movie_stars"(m "Movie") returns int8 stable language sql
  as $$ select coalesce(sum(stars), 0) from "Review" where movie_id = m.id $$;

create function "Movie_actors"(m "Movie") returns setof "Person" stable language sql
  as $$ select p.* from "Movie.actors" a join "Person" p on p.id = a.target where a.source = m.id $$;
comment on function "Movie_actors" is '@behavior +order +orderBy';

create function "Person_roles"(p "Person") returns setof "Movie" stable language sql
  as $$ select m.* from "Movie.actors" a join "Movie" m on m.id = a.source where a.target = p.id $$;
comment on function "Person_roles" is '@behavior +order +orderBy';

comment on table "Movie.actors" is '@behavior -*';

create function add_user(name text) returns "User" language sql
  as $$ insert into "User" (id, name, avatar) values (gen_random_uuid(), name, 'none.webp') returning * $$;

create function add_movie(title text, director uuid) returns "Movie" language plpgsql as $$
declare
  movie "Movie";
begin
  insert into "Movie" (id, title, year, plot, poster, director_id)
    values (gen_random_uuid(), add_movie.title, 100000, 'Untold.', 'none.webp', director) returning * into movie;
  with leads as (
    insert into "Person" (id, given_name, family_name, portrait)
      values (gen_random_uuid(), 'First', 'Lead', 'none.webp'), (gen_random_uuid(), 'Second', 'Lead', 'none.webp')
      returning id)
  insert into "Movie.actors" (source, target) select movie.id, id from leads;
  return movie;
end $$;
