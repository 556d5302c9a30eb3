extended:
  target: dev
  outputs:
    dev:
      type: duckdb
      path: extended.duckdb
      attach:
        - { path: archive.duckdb, alias: cold }
