"""Reads a JSON list of templates on stdin and prints what each renders in dbt's base context, with null for an error."""

import json
import sys
import warnings

from dbt.context.base import generate_base_context
from dbt_common.context import set_invocation_context
from jinja2.sandbox import SandboxedEnvironment

warnings.simplefilter("ignore")
set_invocation_context({})
context = generate_base_context({})
environment = SandboxedEnvironment(extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"])


def answer(text):
    try:
        return environment.from_string(text).render(context)
    except Exception:
        return None


json.dump([answer(text) for text in json.load(sys.stdin)], sys.stdout)
