// Lets Node keep the modules it has compiled, so that a later start is quicker.
import Module from "node:module";
import { cacheFolder } from "../config/cache-folder.js";

export function useCompileCache(): void {
  // From Node 22.8.
  if (!("enableCompileCache" in Module) || typeof Module.enableCompileCache !== "function") return;
  const folder = cacheFolder();
  if (folder) Module.enableCompileCache(folder);
}
