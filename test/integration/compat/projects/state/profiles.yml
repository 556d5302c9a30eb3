slim:
  target: prod
  outputs:
    prod: { type: duckdb, path: slim.duckdb, schema: prod }
    ci: { type: duckdb, path: slim.duckdb, schema: ci }
    dry: { type: duckdb, path: slim.duckdb, schema: dry }
