// Sets Node up for a command, before the command's code is loaded.
import Module from "node:module";
import { setFlagsFromString } from "node:v8";
import { cacheFolder } from "../config/cache-folder.js";

export function tuneFor(command: string): void {
  // A request's objects die within milliseconds, so a larger young generation takes 30 MB and saves no time.
  if (command === "serve") setFlagsFromString("--semi-space-growth-factor=1");
  // From Node 22.8. It keeps a cache for each set of V8's flags, so this must come after them.
  if ("enableCompileCache" in Module && typeof Module.enableCompileCache === "function") {
    const folder = cacheFolder();
    if (folder) Module.enableCompileCache(folder);
  }
}
