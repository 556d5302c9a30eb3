governed:
  target: dev
  outputs:
    dev: { type: duckdb, path: governed.duckdb }
