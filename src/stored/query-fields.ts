// Makes each `.edgeql` file a field, for admin and for the roles that are granted it.
import type { GraphQLSchema } from "graphql";
import type { Database } from "../../database/database.js";
import { queryResolvers } from "../../resolvers/query-files.js";
import { type Family, meaningOf } from "../../schema/family.js";
import { legalName } from "../../schema/names.js";
import { queryFiles } from "../../schema/query-files.js";
import { byName, nameTaken, type QueryFile, readQueries } from "./queries.js";

export class QueryFields {
  static async read(folder: string | undefined, database: Pick<Database, "describe">): Promise<QueryFields> {
    return new QueryFields(byName(await readQueries(folder, database), "field", legalName));
  }

  private constructor(private readonly queries: ReadonlyMap<string, QueryFile>) {}

  get names(): string[] {
    return [...this.queries.keys()];
  }

  /** `granted` has coordinates such as `Query.top_rated`. Without it, all are. */
  family(granted?: readonly string[]): Family {
    const own = [...this.queries].filter(
      ([name, { writes }]) => granted?.includes(`${writes ? "Mutation" : "Query"}.${name}`) ?? true,
    );
    return queryFiles(new Map(own), queryResolvers);
  }

  /** A file must not take a generated field's name, or the name would mean one thing to admin and another to a role. */
  checkNames(whole: GraphQLSchema): void {
    for (const [name, query] of this.queries) {
      const field = (query.writes ? whole.getMutationType() : whole.getQueryType())?.getFields()[name];
      if (field && meaningOf(field)) throw nameTaken(query, `field ${name}`, "the schema");
    }
  }
}
