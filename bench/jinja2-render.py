"""Times Jinja2 with compiled templates. The first line of stdin is the cases, as JSON. For each later line, prints the seconds of one pass."""
import json
import sys
import time

from jinja2 import Environment, FileSystemLoader

environments = {}


def compile_case(case):
    key = (case["root"], case["trimBlocks"], case["lstripBlocks"])
    if key not in environments:
        environments[key] = Environment(
            loader=FileSystemLoader(key[0]), trim_blocks=key[1], lstrip_blocks=key[2], auto_reload=False
        )
    return environments[key].from_string(case["text"]), case["context"]


def time_pass(cases):
    start = time.perf_counter()
    for template, context in cases:
        template.render(context)
    return time.perf_counter() - start


compiled = [compile_case(case) for case in json.loads(sys.stdin.readline())]
for _ in sys.stdin:
    print(time_pass(compiled), flush=True)
