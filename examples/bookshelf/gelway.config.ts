import { defineConfig } from "gelway";

const password = process.env.EDITOR_PASSWORD;

export default defineConfig({
  auth: {
    basic: password ? [{ username: "editor", password, role: "editor" }] : [],
    roles: {
      anonymous: { types: { Book: { select: true } } },
      editor: {
        extends: "anonymous",
        types: { Book: { insert: { fields: ["title", "author", "year"] }, delete: true } },
      },
    },
  },
});
