"""Reads a JSON list of texts on stdin and prints how dbt reads each as YAML or as a .env file, with null for an error."""

import io
import json
import logging
import os
import sys

from dbt.clients.yaml_helper import load_yaml_text
from dotenv import load_dotenv
from dotenv.parser import parse_stream

logging.disable()


def read_yaml(text):
    try:
        return repr(load_yaml_text(text))
    except Exception:
        return None


def read_env(text):
    os.environ.clear()
    os.environ["SHELL_SET"] = "shell"
    load_dotenv(stream=io.StringIO(text), override=False)
    return {"env": dict(os.environ), "unread": sum(line.error for line in parse_stream(io.StringIO(text)))}


read = {"yaml": read_yaml, "env": read_env}[sys.argv[1]]
json.dump([read(text) for text in json.load(sys.stdin)], sys.stdout)
