shop:
  target: dev
  outputs:
    dev: { type: duckdb, path: shop.duckdb, threads: 2 }
    prod: { type: duckdb, path: shop.duckdb, schema: prod, threads: 2 }
