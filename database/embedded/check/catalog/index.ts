// Describes a model as a `Catalog`, the same as reflection on a Gel server gives. It needs no database.

import type { Catalog, CatalogFunction, CatalogGlobal } from "../../../../edgeql/catalog.js";
import { orderedCatalog } from "../../../../edgeql/catalog-order.js";
import type { Global, SchemaFunction } from "../../model/model.js";
import { BASE_OBJECT, isStandardName, OBJECT } from "../../model/standard.js";
import { RESULTS } from "../nodes.js";
import { aliasValue, functionBody, globalValue } from "../schema/definitions.js";
import type { Context } from "../scope.js";
import { CatalogTypes } from "./object-types.js";

export function catalogOf(context: Context): Catalog {
  const { model } = context;
  const users = <Item extends { readonly name: string }>(items: Iterable<Item>) =>
    [...items].filter(({ name }) => !isStandardName(name));
  const types = new CatalogTypes(context);
  for (const type of model.objectTypes.values()) {
    if (!isStandardName(type.name) || type.name === BASE_OBJECT || type.name === OBJECT) types.addStored(type);
  }
  for (const alias of users(model.aliases.values())) types.addAlias(alias, aliasValue(context, alias).type);
  const globals = users(model.globals.values()).map((global) => toGlobal(context, global, types));
  const functions = users([...model.functions.values()].flat()).map((each) => toFunction(context, each, types));

  const scalarTypes = [...model.scalarTypes.values()]
    .filter(({ name }) => !name.startsWith("std::"))
    .map(({ name, base, labels, annotations }) => ({ name, base, ...(labels && { labels }), annotations }));
  return orderedCatalog({ objectTypes: types.list(), scalarTypes, functions, globals });
}

function toGlobal(context: Context, global: Global, types: CatalogTypes): CatalogGlobal {
  const { name, annotations } = global;
  if (global.kind === "stored") {
    const { type, required } = global;
    const hasDefault = global.default !== undefined;
    return { name, type: types.reference(type), required, multi: false, computed: false, hasDefault, annotations };
  }
  const { type, cardinality } = globalValue(context, global);
  const { required, multi } = cardinality;
  return { name, type: types.shaped(type, name), required, multi, computed: true, hasDefault: false, annotations };
}

function toFunction(context: Context, definition: SchemaFunction, types: CatalogTypes): CatalogFunction {
  return {
    name: definition.name,
    parameters: definition.parameters.map((parameter) => ({
      name: parameter.name,
      type: types.reference(parameter.type),
      kind: parameter.kind,
      optional: parameter.passing === "optional",
      hasDefault: parameter.default !== undefined,
    })),
    result: types.reference(definition.result),
    cardinality: RESULTS[definition.returns],
    writes: definition.volatility === "modifying" || functionBody(context, definition).value.volatility === "modifying",
    annotations: definition.annotations,
  };
}
