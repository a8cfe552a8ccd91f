"""`somnomark methods`."""

import textwrap
from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from somnomark.methods.base import Method, Task
from somnomark.methods.parameters import Parameter, describe
from somnomark.methods.registry import METHODS, methods_for
from somnomark_app.cli.console import print_json


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print for programs to read")


def execute(arguments: Namespace) -> None:
    if arguments.json:
        print_json([_facts(method) for method in METHODS])
        return
    for task in Task:
        print(f"{task.caption} (--{task})")
        listed: dict[type, str] = {}
        for method in methods_for(task):
            facts = _facts(method)
            notes = [
                name.replace("_", " ") for name in ("default", "trainable", "needs_model") if facts[name]
            ]
            print(f"  {method.name}" + (f" ({', '.join(notes)})" if notes else ""))
            _print_wrapped(f"{method.summary} [{method.credit}]")
            if (first := listed.setdefault(method.parameters, method.name)) != method.name:
                _print_wrapped(f"Parameters as for {first}.")
                continue
            for parameter in describe(method.parameters):
                _print_wrapped(_line(parameter))
        print()


def _facts(method: Method) -> dict[str, object]:
    return {
        "name": method.name,
        "kind": method.task.value,
        "default": method is methods_for(method.task)[0],
        "trainable": method.trainer is not None,
        "needs_model": method.needs_model,
        "summary": method.summary,
        "credit": method.credit,
        "protocols": method.protocols,
        "parameters": [asdict(parameter) for parameter in describe(method.parameters)],
    }


def _line(parameter: Parameter) -> str:
    allowed = "{:g} to {:g}".format(*parameter.limits) if parameter.limits else ", ".join(parameter.choices)
    value = f"{parameter.default} {parameter.unit}".strip()
    return f"{parameter.name} = {value}" + (f" ({allowed})" if allowed else "") + f": {parameter.help}"


def _print_wrapped(text: str) -> None:
    print(textwrap.fill(text, 100, initial_indent=" " * 6, subsequent_indent=" " * 8))
