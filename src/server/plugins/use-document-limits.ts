// Parses documents within the limits, and keeps the recent ones. Validations and plans live as long as their document.
import type { DocumentNode } from "graphql";
import { LRUCache } from "lru-cache";
import type { Limits } from "../../config/config.js";
import { parseWithin } from "../guards/document.js";
import { CALL, type GatewayPlugin } from "./context.js";

/** Bounded by size, since one document can be as large as thousands. A character takes up to 150 bytes once parsed. */
export function documentCache(): LRUCache<string, DocumentNode> {
  return new LRUCache({ maxSize: 400_000, maxEntrySize: 100_000, sizeCalculation: (_, text) => text.length + 400 });
}

export function useDocumentLimits(limits: Limits): GatewayPlugin {
  return {
    onParse({ context, setParseFn }) {
      setParseFn((source) => parseWithin(source, limits, context[CALL]));
    },
  };
}
