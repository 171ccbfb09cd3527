import fc from "fast-check";
import { expect, test } from "vitest";
import { openDatabase } from "../../database/open.js";
import { embeddedOptions, runSql } from "../support/database.js";
import { step, workspace } from "./workspace.js";

// A case has slots for types and pointers. Each slot has an independent form before the migration and after it, so
// names swap and are taken over, and what a slot held must be found under its new name.
const TYPE_NAMES = ["default::A", "default::B", "default::C", "other::A"];
const POINTER_NAMES = ["a", "b", "a_id", "xmin", "e"];
const SLOTS = { types: 3, pointers: 4 };

const mostly = fc.integer({ min: 0, max: 4 }).map((n) => n < 4);
const exactly = (length: number) => ({ minLength: length, maxLength: length });

const pointerForm = fc.record({
  present: mostly,
  multi: fc.boolean(),
  required: fc.boolean(),
  exclusive: fc.boolean(),
  scalar: fc.constantFrom("int16", "int64", "str"),
  note: fc.constantFrom(undefined, "note", "remark"),
  policy: fc.constantFrom("restrict", "allow", "delete source", "deferred restrict"),
});

const schemaForm = fc.record({
  names: fc.shuffledSubarray(TYPE_NAMES, exactly(SLOTS.types)),
  sharedKey: fc.boolean(),
  types: fc.array(
    fc.record({
      present: mostly,
      indexed: fc.boolean(),
      names: fc.shuffledSubarray(POINTER_NAMES, exactly(SLOTS.pointers)),
      pointers: fc.array(pointerForm, exactly(SLOTS.pointers)),
    }),
    exactly(SLOTS.types),
  ),
});

/** The last pointer of each type links to the next type, by its own name or by the common ancestor's. */
function typesOf(form) {
  return form.types.map((type, slot) => {
    const next = (slot + 1) % SLOTS.types;
    const pointers = type.pointers.map((pointer, index) => {
      const isLink = index === SLOTS.pointers - 1;
      if (!pointer.present || (isLink && !form.types[next].present)) return undefined;
      const target = pointer.scalar === "str" ? "default::Base" : form.names[next];
      const named = { ...pointer, name: type.names[index] };
      return isLink
        ? { ...named, isLink, target, required: false }
        : { ...named, target: pointer.scalar, note: undefined };
    });
    return type.present ? { name: form.names[slot], indexed: type.indexed, pointers } : undefined;
  });
}

function sdlOf(form) {
  const pointer = ({ name, target, required, multi, exclusive, isLink, note, policy }) =>
    `${required ? "required" : ""} ${multi ? "multi" : ""} ${name}: ${target} {
      ${exclusive ? "constraint exclusive;" : ""} ${note ? `${note}: str;` : ""} ${isLink ? `on target delete ${policy};` : ""} }`;
  const type = ({ name, pointers, indexed }) => {
    const [module, bare] = name.split("::");
    const members = [...pointers.filter(Boolean).map(pointer), indexed ? "index on (-.key);" : ""];
    return `module ${module} { type ${bare} extending default::Base { ${members.join("\n")} } }`;
  };
  const base = `module default { abstract type Base { key: int64 { ${form.sharedKey ? "constraint exclusive;" : ""} } } }`;
  return [base, ...typesOf(form).filter(Boolean).map(type)].join("\n");
}

/** Each type has the objects with the keys `10 * slot` and one more. */
const keysOf = (slot: number) => [10 * slot, 10 * slot + 1];
const numbersOf = (key: number, old, next) => (old.multi && next?.multi ? [key, key + 100] : [key]);
const targetOf = (key: number) => (key + 10) % (10 * SLOTS.types);

function seedOf(before, after) {
  const objects = before.flatMap((type, slot) => (type ? keysOf(slot).map((key) => ({ type, slot, key })) : []));
  const inserts = objects.map(({ type, slot, key }) => {
    const values = type.pointers.flatMap((pointer, index) =>
      pointer && !pointer.isLink
        ? `${pointer.name} := <${pointer.target}>{${numbersOf(key, pointer, after[slot]?.pointers[index])}}`
        : [],
    );
    return `insert ${type.name} { ${[`key := ${key}`, ...values]} };`;
  });
  const links = objects.flatMap(({ type, slot, key }) => {
    const link = type.pointers.at(-1);
    if (!link) return [];
    const target = `assert_single((select detached ${before[(slot + 1) % SLOTS.types].name} filter .key = ${targetOf(key)}))`;
    return `update ${type.name} filter .key = ${key} set { ${link.name} := ${target} ${link.note ? `{ @${link.note} := 'n${key}' }` : ""} };`;
  });
  return ["select 1;", ...inserts, ...links].join("\n");
}

function stepsOf(before, after) {
  return before.flatMap((type, slot) => {
    const next = after[slot];
    if (!type) return [];
    if (!next) return [step.drop(type.name)];
    const steps = type.name === next.name ? [] : [step.rename(type.name, next.name)];
    for (const [index, old] of type.pointers.entries()) {
      const pointer = next.pointers[index];
      const [from, to] = [`${type.name}.${old?.name}`, `${next.name}.${pointer?.name}`];
      if (old && !pointer) steps.push(step.drop(from));
      if (pointer?.required && !old?.required) steps.push(step.fill(to, `<${pointer.target}>(.key + 1000)`));
      if (!old || !pointer) continue;
      if (old.name !== pointer.name) steps.push(step.rename(from, pointer.name));
      if (old.note && !pointer.note) steps.push(step.drop(`${from}@${old.note}`));
      if (old.note && pointer.note && old.note !== pointer.note)
        steps.push(step.rename(`${from}@${old.note}`, pointer.note));
      const fits = old.isLink || old.target === pointer.target || `${old.target} ${pointer.target}` === "int16 int64";
      const cast = old.isLink ? "" : `<${pointer.target}>`;
      if (!fits || (old.multi && !pointer.multi)) steps.push(step.convert(to, `${cast}.${old.name}`));
    }
    return steps;
  });
}

async function expectData(project, before, after) {
  for (const [slot, type] of after.entries()) {
    if (!type) continue;
    const fields = type.pointers
      .filter(Boolean)
      .map(({ name, isLink, note }) => (isLink ? `${name}: { key, ${note ? `@${note}` : ""} }` : name));
    const expected = (before[slot] ? keysOf(slot) : []).map((key) => {
      const entries = type.pointers.flatMap((pointer, index) => {
        if (!pointer) return [];
        const values = valuesOf(key, before[slot].pointers[index], pointer);
        return [[pointer.name, pointer.multi ? expect.toSatisfy(sameSetAs(values)) : (values[0] ?? null)]];
      });
      return { key, ...Object.fromEntries(entries) };
    });
    expect(await project.query(`select ${type.name} { ${["key", ...fields]} } order by .key`)).toEqual(expected);
  }
}

const sorted = (values) =>
  values
    .map((value) => JSON.stringify(value))
    .sort()
    .join();
const sameSetAs = (values) => (actual) => sorted(actual) === sorted(values);

function valuesOf(key: number, old, pointer) {
  if (pointer.isLink) {
    return old
      ? [{ key: targetOf(key), ...(pointer.note && { [`@${pointer.note}`]: old.note ? `n${key}` : null }) }]
      : [];
  }
  const numbers = old ? numbersOf(key, old, pointer) : pointer.required ? [key + 1000] : [];
  return pointer.target === "str" ? numbers.map(String) : numbers;
}

const OURS = "not in ('pg_catalog', 'pg_toast', 'information_schema', 'gelway_std')";
const STRUCTURE = `
  with relations as (
    select oid from pg_class where relnamespace::regnamespace::text ${OURS} and relname not like 'version\\_%')
  select concat_ws(' ', attrelid::regclass, attname, atttypid::regtype, attcollation, attnotnull) from pg_attribute
    where attrelid in (select oid from pg_class where relkind in ('r', 'S') intersect table relations) and attnum > 0 and not attisdropped
  union all select concat_ws(' ', conrelid::regclass, conname, pg_get_constraintdef(oid)) from pg_constraint
    where conrelid in (table relations) and contype <> 'n'
  union all select pg_get_indexdef(indexrelid) from pg_index where indrelid in (table relations)
  union all select pg_get_triggerdef(oid) from pg_trigger where not tgisinternal
  union all select pg_get_functiondef(oid) from pg_proc where pronamespace::regnamespace::text ${OURS}
  union all select nspname from pg_namespace where nspname not like 'pg\\_%'
  order by 1`;

test("a migration between any two schemas gives a new database's structure, with all the data that should remain", async () => {
  const property = fc.asyncProperty(schemaForm, schemaForm, async (from, to) => {
    const [before, after] = [typesOf(from), typesOf(to)];
    const project = await workspace(sdlOf(from), seedOf(before, after));
    try {
      await project.migrate(sdlOf(to), ...stepsOf(before, after));
      await expectData(project, before, after);
    } finally {
      await project.database.close();
    }
    const fresh = await embeddedOptions(sdlOf(to));
    await (await openDatabase(fresh)).close();
    expect(await runSql(project.options.postgres, STRUCTURE)).toEqual(await runSql(fresh.postgres, STRUCTURE));
  });
  await fc.assert(property, { seed: 8, numRuns: Number(process.env.MIGRATION_RUNS ?? 10), endOnFailure: true });
}, 600_000);
