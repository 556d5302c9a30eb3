"""Renders the Jinja in every string of a JSON value. A string that needs a missing variable stays as it is."""

import json
import os
import sys

import jinja2

jinja = jinja2.Environment(undefined=jinja2.StrictUndefined)
jinja.filters.update({f"as_{kind}": lambda value: value for kind in ("text", "bool", "number", "native")})
jinja.globals["env_var"] = lambda name, default=jinja2.StrictUndefined(): os.environ.get(name, default)
jinja.globals["var"] = lambda name, default=jinja2.StrictUndefined(): default


def render(value):
    if isinstance(value, dict):
        return {key: render(item) for key, item in value.items()}
    if isinstance(value, list):
        return [render(item) for item in value]
    try:
        return jinja.from_string(value).render() if isinstance(value, str) else value
    except jinja2.TemplateError:
        return value


json.dump(render(json.load(sys.stdin)), sys.stdout)
