incrementals:
  target: dev
  outputs:
    dev: { type: duckdb, path: incrementals.duckdb }
