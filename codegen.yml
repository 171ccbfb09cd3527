# Types for examples/bookshelf, from its schema files and with no server running: npm run codegen
hooks:
  afterStart: >-
    node dist/src/cli/main.js schema --role editor
    --schema examples/bookshelf/dbschema --config examples/bookshelf/gelway.config.ts
    > examples/bookshelf/schema.graphql
schema: examples/bookshelf/schema.graphql
documents: examples/bookshelf/src/*.tsx
config:
  useTypeImports: true
  enumsAsTypes: true
  strictScalars: true
  onlyOperationTypes: true
  # With bigNumbers: "string" in the gateway's configuration, make each output a string.
  scalars:
    Int64: { input: number | string, output: number }
    Bigint: { input: number | string, output: number }
    Decimal: { input: number | string, output: number }
    Bytes: string
    JSON: unknown
generates:
  examples/bookshelf/src/generated/:
    preset: client
    presetConfig:
      fragmentMasking: false
  examples/bookshelf/src/generated/possible-types.ts:
    plugins: [fragment-matcher]
