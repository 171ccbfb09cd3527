import { defineConfig } from "vite";

// The page and the gateway share one origin, so no CORS is needed.
const proxy = { "/graphql": { target: process.env.GATEWAY_URL ?? "http://127.0.0.1:4000", ws: true } };

export default defineConfig({ server: { proxy }, preview: { proxy } });
