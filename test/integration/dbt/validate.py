"""Checks the artifacts in a folder against the schemas that the installed dbt generates, then loads them as dbt does."""
import json
import os
import sys

import dbt.cli.main  # noqa: F401 (dbt's modules must be imported in its own order)
import jsonschema
from dbt.artifacts.schemas.catalog import CatalogArtifact
from dbt.artifacts.schemas.freshness import FreshnessExecutionResultArtifact
from dbt.artifacts.schemas.manifest import WritableManifest
from dbt.artifacts.schemas.run import RunResultsArtifact

KINDS = {
    "manifest.json": WritableManifest,
    "run_results.json": RunResultsArtifact,
    "sources.json": FreshnessExecutionResultArtifact,
    "catalog.json": CatalogArtifact,
}

for file in sys.argv[1:]:
    kind = KINDS[os.path.basename(file)]
    with open(file, encoding="utf-8") as source:
        jsonschema.validate(json.load(source), kind.json_schema())
    kind.read_and_check_versions(file)
    print(os.path.basename(file))
