import { defineConfig } from "gelway";

export default defineConfig({
  auth: {
    // With a secret, `gelway token --role member` signs a token to try.
    jwt: process.env.JWT_SECRET ? { secret: process.env.JWT_SECRET, defaultRole: "member" } : undefined,
    // Without credentials a caller is admin under `gelway dev`, and anonymous under `gelway serve`.
    roles: {
      anonymous: { types: { Movie: { select: true }, Person: { select: true }, Review: { select: true } } },
      member: { extends: "anonymous", types: { Review: { insert: true } } },
    },
  },
  // The origins of your front ends, such as "http://localhost:5173".
  cors: { origins: [] },
  routes: [{ method: "GET", path: "/movies", operation: "Movies" }],
});
