"""Works on a side's databases with dbt's DuckDB, which reads the files of both sides. Terrace's is too old to."""

import json
import os
import sys

import duckdb


def name(*parts):
    return ".".join('"' + part.replace('"', '""') + '"' for part in parts)


def text(value):
    return "'" + str(value).replace("'", "''") + "'"


def connect(target, writing):
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    # The name is free for a target to use only once the connection's own database has given it up.
    connection.execute("attach ':memory:' as compat_scratch; use compat_scratch; detach memory")
    connection.execute("set enable_progress_bar = false")
    for index, database in enumerate(target["databases"]):
        if writing or os.path.exists(database["path"]):
            mode = "" if writing else "(read_only)"
            connection.execute(f"attach {text(database['path'])} as {name(database['name'])} {mode}")
            if index == 0:
                connection.execute(f"use {name(database['name'])}")
    for setting, value in target["settings"].items():
        connection.execute(f"set {name(setting)} = {text(value)}")
    return connection


def execute(target, sql):
    with connect(target, True) as connection:
        connection.execute(sql)


def downgrade(files):
    """Rewrites each file that is in a storage format too new for Terrace."""
    for file in filter(os.path.exists, files):
        with duckdb.connect() as connection:
            connection.execute(f"attach {text(file)} as newer; checkpoint newer")
            tags = connection.sql("select tags from duckdb_databases() where database_name = 'newer'").fetchall()[0][0]
            if tags.get("storage_version", "v1.").startswith(("v0.", "v1.")):
                continue
            connection.execute(f"attach {text(file + '.older')} as older (storage_version 'v1.5.0')")
            connection.execute("copy from database newer to older")
        os.replace(file + ".older", file)


def capture(target, side, folder):
    """Describes every relation, and saves its rows as text in a Parquet file whose columns are c0, c1 and so on."""
    connection = connect(target, False)

    def by_relation(query):
        found = {}
        for row in connection.sql(query).fetchall():
            found.setdefault(row[:3], []).append(row[3:])
        return found

    table = "database_name, schema_name, table_name"
    kinds = by_relation(
        f"select {table}, 'table', comment from duckdb_tables() where not internal union all "
        "select database_name, schema_name, view_name, 'view', comment from duckdb_views() where not internal"
    )
    columns = by_relation(
        f"select {table}, column_name, data_type, is_nullable, column_default, comment from duckdb_columns() "
        "where not internal order by column_index"
    )
    constraints = by_relation(
        f"select {table}, constraint_text from duckdb_constraints() where constraint_type != 'NOT NULL'"
    )
    indexes = by_relation(f"select {table}, if(is_unique, 'unique ', '') || expressions::text from duckdb_indexes()")

    relations = {}
    for number, (key, [(kind, comment)]) in enumerate(sorted(kinds.items())):
        declared = {column[0]: column for column in columns.get(key, [])}
        relation = relations[".".join(key)] = {
            "kind": kind,
            "comment": comment,
            "constraints": sorted(row[0] for row in constraints.get(key, [])),
            "indexes": sorted(row[0] for row in indexes.get(key, [])),
            "columns": [],
        }
        try:
            # A view's stored types date from its creation, so the query is asked for them.
            for column, type, *_ in connection.sql(f"describe select * from {name(*key)}").fetchall():
                nullable, default, note = declared.get(column, (column, type, True, None, None))[2:]
                described = dict(name=column, type=type, nullable=nullable, default=default, comment=note)
                relation["columns"].append(described)
            values = ", ".join(
                f"replace({name(column['name'])}::text, {text(side)}, '<side>') as c{index}"
                for index, column in enumerate(relation["columns"])
            )
            file = f"{number}.parquet"
            connection.execute(f"copy (select {values} from {name(*key)}) to {text(os.path.join(folder, file))}")
            relation["file"] = file
        except duckdb.Error as error:
            relation["error"] = str(error).splitlines()[0].replace(side, "<side>")
    return relations


request = json.load(sys.stdin)
action = {"execute": execute, "downgrade": downgrade, "capture": capture}[request.pop("action")]
json.dump(action(**request), sys.stdout)
