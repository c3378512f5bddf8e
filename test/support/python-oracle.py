"""Renders each case of the JSON on stdin with Jinja2, or with str.format. Prints each text, or null where Python raises."""
import json
import signal
import sys
import warnings

from jinja2 import DictLoader, Environment

warnings.simplefilter("ignore")


def render(case):
    if case["syntax"] == "python-format":
        return case["files"]["main"].format(**case["context"])
    options = case["options"]
    environment = Environment(
        loader=DictLoader(case["files"]),
        trim_blocks=options["trimBlocks"],
        lstrip_blocks=options["lstripBlocks"],
        keep_trailing_newline=options["keepTrailingNewline"],
        extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"],
        optimized=False,
    )
    return environment.get_template("main").render(case["context"])


def stop(*_):
    raise TimeoutError


# A loop that appends to its own list never ends.
signal.signal(signal.SIGVTALRM, stop)


def attempt(case):
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.5)
    try:
        return render(case)
    except Exception:
        return None
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


json.dump([attempt(case) for case in json.load(sys.stdin)], sys.stdout)
