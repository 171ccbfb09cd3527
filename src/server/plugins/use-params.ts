// Gives Yoga the parameters that the gateway has read, and takes Gel's globals and settings out of them.
import { isJsonObject } from "../../../schema/json.js";
import { splitSession } from "../session.js";
import { CALL, type GatewayPlugin, PARAMS, type Params, SESSION } from "./context.js";

export function useParams(): GatewayPlugin {
  return {
    onRequestParse({ serverContext, setRequestParser }) {
      // Yoga's own parsers would round large numbers.
      setRequestParser(() => serverContext[PARAMS] ?? {});
    },
    onParams({ params, setParams, context }) {
      const { globals, ...rest }: Params = params;
      const given = isJsonObject(rest.variables) ? rest.variables : undefined;
      const { session, variables } = splitSession(context[CALL], globals, given ?? {});
      context[SESSION] = session;
      setParams(given ? { ...rest, variables } : rest);
    },
  };
}
