# Types for your front end, from the schema files and with no server running:
#   npm install -D @graphql-codegen/cli @graphql-codegen/fragment-matcher
#   npx graphql-codegen
hooks:
  # Add --role to get the types of one role's schema.
  afterStart: gelway schema > schema.graphql
schema: schema.graphql
documents:
  - operations/**/*.graphql
  - src/**/*.{ts,tsx}
  - "!src/generated/**"
ignoreNoDocuments: true
config:
  useTypeImports: true
  enumsAsTypes: true
  # With bigNumbers: "string" in the gateway's configuration, make each output a string.
  scalars:
    Int64: { input: number | string, output: number }
    Bigint: { input: number | string, output: number }
    Decimal: { input: number | string, output: number }
    Bytes: string
    JSON: unknown
generates:
  src/generated/:
    preset: client
  # For Apollo Client's cache: new InMemoryCache({ possibleTypes })
  src/generated/possible-types.ts:
    plugins: [fragment-matcher]
