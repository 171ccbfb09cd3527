// A small orchestra, and the two forms of table in which the language's tests are written.
import { beforeAll, expect, it } from "vitest";
import { failure, query, rehearse } from "../storage/outcome.js";
import { createDatabase } from "../support/database.js";

export const SCHEMA = `
  using future simple_scoping;
  module default {
    scalar type Section extending enum<Strings, Winds, Brass>;
    scalar type Initials extending str { constraint max_len_value(3) }
    scalar type Ticket extending sequence;

    global conductor: str { default := 'Marin' };
    global star := (select Player filter .name = 'Ada');

    abstract type Named { required name: str { constraint exclusive } }
    type Player extending Named {
      required section: Section;
      years: int16;
      teacher: Player { since: int64 }
      multi works: Work {
        chair: int64 { default := 9 }
        property front := @chair < 3;
      }
      pupils := .<teacher[is Player];
      label := .name ++ ' (' ++ <str>.section ++ ')';
    }
    type Soloist extending Player { fee: int64 }
    type Work {
      required title: str { constraint exclusive }
      minutes: int64;
      players := .<works[is Player];
    }
    type Concert {
      required hall: str;
      required day: int16;
      ends: int16 { default := .day + 1 }
      ticket: Ticket;
      codes: array<Initials>;
      opened: bool { readonly := true }
      moved: bool { rewrite update using (__specified__.day and .day != __old__.day) }
      constraint exclusive on ((.hall, .day));
    }
    type Score { required text: str; access policy readable allow all using (global conductor ?= 'Marin') }
    type Stand { required score: Score }

    alias Veteran := (select Player { decades := .years // 10 } filter .years > 9);

    function describe_it(value: int64) -> str using ('number ' ++ <str>value);
    function describe_it(value: Named) -> str using ('named ' ++ value.name);
    function describe_it(value: Soloist) -> str using ('soloist ' ++ value.name);
    function less(a: int64, b: int64 = 1, named only times: int64 = 1) -> int64 using (a - b * times);
    function or_none(text: optional str) -> str using (text ?? 'none');
    function total(variadic parts: int64) -> int64 using (sum(array_unpack(parts)));
  }`;

const SEED = `
  insert Work { title := 'Bolero', minutes := 15 };
  insert Work { title := 'Finlandia', minutes := 8 };
  insert Soloist { name := 'Ada', section := 'Strings', years := 21, fee := 500, works := Work { @chair := 1 } };
  insert Player {
    name := 'Ben', section := 'Winds', years := 4,
    teacher := (select Soloist { @since := 2020 } limit 1),
    works := (select Work filter .title = 'Bolero'),
  };
  insert Player { name := 'Cy', section := 'Strings' };
  insert Concert { hall := 'Main', day := 1 };
  insert Stand { score := (insert Score { text := 'p' }) };`;

export function useOrchestra() {
  const orchestra = { database: undefined };
  beforeAll(async () => {
    orchestra.database = await createDatabase(SCHEMA, SEED);
  }, 120_000);
  return {
    orchestra,
    /** Each row is a behaviour, a query and its answer. Writes are undone. */
    answers(rows: [string, string, unknown[]][]) {
      it.each(rows)("%s", (_, text, expected) =>
        rehearse(orchestra.database, async (transaction) => expect(await query(transaction, text)).toEqual(expected)),
      );
    },
    /** Each row is a behaviour, a query and the class of its error. */
    failures(rows: [string, string, string][]) {
      it.each(rows)("%s", async (_, text, name) => {
        expect(await failure(rehearse(orchestra.database, (transaction) => transaction.queryJSON(text)))).toMatchObject(
          { name },
        );
      });
    },
  };
}
