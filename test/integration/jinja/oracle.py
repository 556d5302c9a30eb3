"""Reads a JSON request on stdin and prints what Python gives for each input, with null for an error.

The mode says what an input is: a template ("template", or "unfolded" for no constant folding), a Python literal
("literal"), or the table whose names to list, "filters" or "tests" ("names").
"""

import ast
import json
import sys
import warnings

from jinja2 import pass_context
from jinja2.sandbox import SandboxedEnvironment

warnings.simplefilter("ignore")
request = json.load(sys.stdin)

# Jinja2's constant folding changes a few results, such as that of a slice of None. A finalizer that
# needs the context turns off the part of it that `optimized` leaves on.
unfolded = {"optimized": False, "finalize": pass_context(lambda context, value: value)}
environment = SandboxedEnvironment(
    extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"], **(unfolded if request["mode"] == "unfolded" else {})
)


def answer(text):
    try:
        if request["mode"] == "literal":
            return repr(ast.literal_eval(text))
        if request["mode"] == "names":
            return " ".join(getattr(environment, text))
        names = {name: ast.literal_eval(literal) for name, literal in request["globals"].items()}
        return environment.from_string(text).render(names)
    except Exception:
        return None


json.dump([answer(text) for text in request["inputs"]], sys.stdout)
