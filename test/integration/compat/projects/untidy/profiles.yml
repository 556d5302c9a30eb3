untidy:
  target: dev
  outputs:
    dev: { type: duckdb, path: untidy.duckdb }
