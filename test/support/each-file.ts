// Test files share their modules, which saves loading them each time. Only this one runs anew for every file.
import { afterAll, vi } from "vitest";
import { cleanUp } from "./clean-up.js";

afterAll(async () => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  await cleanUp();
});
