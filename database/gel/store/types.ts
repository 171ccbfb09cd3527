// What a branch stores, from its reflection.
import type { ResultType, TypeReference } from "../../../edgeql/catalog.js";
import type { StoredLink, StoredProperty, StoredType } from "../../dump/store.js";
import { byName } from "../reflection/catalog.js";
import type { Reflection } from "../reflection/query.js";
import { isUsers, ReflectedTypes, scalarBase } from "../reflection/types.js";

export function storedTypes(reflection: Reflection): StoredType[] {
  const types = new ReflectedTypes(reflection);

  const valueType = (type: TypeReference): ResultType => {
    if (type.kind === "object") return { kind: "shape", fields: [] };
    if (type.kind === "tuple") {
      return { ...type, elements: type.elements.map((element) => ({ ...element, type: valueType(element.type) })) };
    }
    if (type.kind !== "scalar") return { ...type, element: valueType(type.element) };
    const scalar = reflection.scalarTypes.find(({ name }) => name === type.name);
    if (scalar?.enum_values) return { ...type, labels: scalar.enum_values };
    return { ...type, name: scalar ? scalarBase(scalar) : type.name };
  };

  const pointersOf = (owner: { readonly id: string }): (StoredProperty | StoredLink)[] =>
    byName(types.pointersOf(owner).filter(({ expr }) => expr === null)).map((pointer) => {
      const common = { name: pointer.name, required: pointer.required, multi: pointer.cardinality === "Many" };
      const target = types.reference(pointer.type);
      if (target.kind !== "object") return { kind: "property", ...common, type: valueType(target) };
      const properties = pointersOf(pointer).filter((property) => property.kind === "property");
      return { kind: "link", ...common, targets: target.names, properties };
    });

  const concrete = reflection.objectTypes.filter(
    ({ name, abstract, from_alias, ancestors }) =>
      (isUsers(name) || name.startsWith("ext::auth::")) &&
      !(abstract || from_alias || ancestors.includes("cfg::ConfigObject")),
  );
  return byName(concrete).map((type) => ({
    name: type.name,
    ancestors: type.ancestors,
    pointers: pointersOf(type).filter(({ name }) => name !== "id"),
  }));
}
