"""Times Jinja2 on the cases of the JSON on stdin, with compiled templates. Prints the seconds that each pass takes."""
import json
import sys
import time

from jinja2 import Environment, FileSystemLoader

request = json.load(sys.stdin)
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


compiled = [compile_case(case) for case in request["cases"]]
json.dump([time_pass(compiled) for _ in range(request["passes"])], sys.stdout)
