"""What the commands share: loading the design, and printing a report."""

import json
from argparse import Namespace
from collections.abc import Iterator, Mapping
from typing import Any

from hdlgen.design import Design, load
from hdlgen.design.settings import parse_override


def load_design(arguments: Namespace) -> Design:
    return load(arguments.design, dict(map(parse_override, arguments.set)))


def print_report(report: Mapping[str, Any], as_json: bool) -> None:
    print(json.dumps(report, indent=2) if as_json else "\n".join(_lines(report)))


def _lines(report: Mapping[str, Any], indent: str = "") -> Iterator[str]:
    width = max(map(len, report), default=0)
    for key, value in report.items():
        label = indent + key.replace("_", " ").ljust(width)
        if isinstance(value, Mapping):
            yield label.rstrip()
            yield from _lines(value, indent + "  ")
        elif isinstance(value, list) and any(isinstance(item, str | list) for item in value):
            yield label.rstrip()
            yield from (f"{indent}  {item}" for item in value)
        else:
            yield f"{label}  {hex(value) if key == 'field_poly' else value}"
