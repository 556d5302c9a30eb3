"""Runs many dbt commands in one process. Reads a JSON list of requests from a file, and writes what each gave."""
import json
import os
import sys

from dbt.cli.main import dbtRunner

manifests = {}
answers = []
for request in json.load(open(sys.argv[1])):
    os.chdir(request["cwd"])
    os.environ.update(request.get("env", {}))
    target = request["args"][request["args"].index("--target") + 1] if "--target" in request["args"] else "dev"
    quiet = ["--log-level", "none", "--log-level-file", "none"]
    key = (request["cwd"], target)
    parses = request["args"][0] != "ls"
    if key not in manifests and not parses:
        parsed = dbtRunner().invoke(["parse", "--target", target, "--no-write-json", *quiet])
        if parsed.exception:
            raise parsed.exception
        manifests[key] = parsed.result
    events = []
    runner = dbtRunner(manifest=None if parses else manifests[key], callbacks=[lambda event: events.append(event.info.name)])
    outcome = runner.invoke([*request["args"], *quiet])
    lines = outcome.result if isinstance(outcome.result, list) else []
    answers.append({"lines": lines, "error": outcome.exception and str(outcome.exception), "events": events})
    for name in request.get("env", {}):
        del os.environ[name]
json.dump(answers, open(sys.argv[1], "w"))
