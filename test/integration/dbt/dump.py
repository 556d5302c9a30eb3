"""Prints every relation of a DuckDB file as JSON: its kind, its columns and its sorted rows."""
import json
import sys

import duckdb

connection = duckdb.connect(sys.argv[1], read_only=True)
relations = {}
listing = connection.sql("select table_schema, table_name, table_type from information_schema.tables").fetchall()
for schema, name, kind in listing:
    result = connection.sql(f'select * from "{schema}"."{name}"')
    relations[f"{schema}.{name}"] = {
        "kind": kind,
        "columns": [f"{column} {sql_type}" for column, sql_type in zip(result.columns, result.types)],
        "rows": sorted(json.dumps(row, default=str, ensure_ascii=False) for row in result.fetchall()),
    }
json.dump(relations, sys.stdout)
