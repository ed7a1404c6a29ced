"""The flags of `encode` and `decode`."""

from argparse import ArgumentParser
from pathlib import Path


def add_word_arguments(encode: ArgumentParser, decode: ArgumentParser) -> None:
    for command in (encode, decode):
        file = command.add_argument(
            "file", default="-", metavar="[FILE]", help="default: standard input"
        )
        file.required = False  # with nargs="?", Python 3.11 refuses a FILE that follows a flag
        command.add_argument(
            "--format", choices=["raw", "hex", "jsonl"], default="raw", help="default: raw"
        )
        command.add_argument(
            "-o", "--output", type=Path, metavar="FILE", help="default: standard output"
        )
