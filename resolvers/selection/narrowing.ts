// As on Gel's endpoint, a root field's filter and order see a link as the selection narrows it under the link's own name:
// `Movie(filter: {cast: F}) { cast(first: 1) { name } }` tests the first of the cast alone.
//
// The arguments are applied here once more, to targets that have passed the rules. So a rule reads the whole link.
import type { LinkView, ObjectView } from "../../schema/view.js";
import { argumentsOf } from "../input/input.js";
import { afterPaging, listed } from "../rows/paging.js";
import type { Narrowing } from "../rows/place.js";
import type { Translation } from "../translation.js";
import { collectFields, type Parents } from "./collect.js";

export function narrowingBy(parents: Parents, view: ObjectView, translation: Translation): Narrowing {
  return (link, all) => {
    const selected = selectedLink(link, parents, view, translation);
    if (!selected) return undefined;
    const { definition, nodes } = selected;
    const given = nodes[0].arguments ?? [];
    const args = argumentsOf(translation.probe, definition, given);
    const targets = afterPaging(listed(all, args, translation), translation);
    return { targets, isNarrowed: given.length > 0, narrowing: narrowingBy(nodes, link.target, translation) };
  };
}

function selectedLink({ name }: LinkView, parents: Parents, view: ObjectView, translation: Translation) {
  for (const exact of view.concrete) {
    const type = translation.servedType(exact);
    const definition = type?.getFields()[name];
    if (!type || !definition) continue;
    const field = collectFields(translation, type, parents).fields.find(({ key }) => key === name);
    if (field?.name === name) return { definition, nodes: field.nodes };
  }
  return undefined;
}
