checks:
  target: dev
  outputs:
    dev: { type: duckdb, path: checks.duckdb }
