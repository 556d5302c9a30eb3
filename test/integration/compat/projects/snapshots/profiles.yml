history:
  target: dev
  outputs:
    dev: { type: duckdb, path: history.duckdb }
