import { join } from "node:path";
import { expect, test } from "vitest";
import { decodeSource, readSchemaFiles } from "../../database/source-files.js";
import { writeProject } from "../support/project.js";
import { failure } from "./support.js";

const text = "select 'é😀\nline';\n";
const utf16 = (content: string) => Buffer.from(content, "utf16le");

test.each([
  ["a byte order mark", Buffer.from(`\ufeff${text}`)],
  ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["UTF-16LE", utf16(`\ufeff${text}`)],
  ["UTF-16BE", utf16(`\ufeff${text}`).swap16()],
  ["UTF-16 and no mark", utf16(text)],
])("a file with %s reads as a clean one", (_, bytes) => {
  expect(decodeSource(bytes, "a")).toEqual({ name: "a", text });
});

test("a file in another encoding is refused at its first bad byte", () => {
  expect(failure(() => decodeSource(Buffer.from("#\n# é", "latin1"), "a"))).toMatchObject({ line: 2, column: 3 });
});

test("a schema is its folder's visible .gel and .esdl files", async () => {
  const folder = writeProject({
    "b.gel": "b",
    "a.esdl": "a",
    "._a.gel": "x",
    "notes.md": "x",
    "migrations/1.gel": "x",
  });
  expect((await readSchemaFiles(folder)).map((source) => source.text)).toEqual(["a", "b"]);
  await expect(readSchemaFiles(join(folder, "missing"))).rejects.toThrow(/does not exist/);
  await expect(readSchemaFiles(writeProject())).rejects.toThrow(/no .gel or .esdl file/);
});
