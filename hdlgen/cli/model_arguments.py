"""The flags of `encode` and `decode`."""

from argparse import ArgumentParser
from pathlib import Path


def add_word_arguments(encode: ArgumentParser, decode: ArgumentParser) -> None:
    for command in (encode, decode):
        command.add_argument(
            "file", nargs="?", default="-", metavar="FILE", help="default: standard input"
        )
        command.add_argument("--format", choices=["raw", "hex", "jsonl"], default="raw")
        command.add_argument(
            "-o", "--output", type=Path, metavar="FILE", help="default: standard output"
        )
