// Passes every error that goes out over HTTP through `presentError`, in place of Yoga's own masking.
import { isAsyncIterable, mapAsyncIterator } from "graphql-yoga";
import { presentResult } from "../results.js";
import { CALL, type GatewayPlugin } from "./context.js";

export function useErrorCodes(): GatewayPlugin {
  return {
    onResultProcess({ result, setResult, serverContext }) {
      const { exchange } = serverContext[CALL];
      if (isAsyncIterable(result)) setResult(mapAsyncIterator(result, (each) => presentResult(each, exchange)));
      else if (Array.isArray(result)) setResult(result.map((each) => presentResult(each, exchange)));
      else setResult(presentResult(result, exchange));
    },
  };
}
