"""The flags of `encode` and `decode`."""

from argparse import ArgumentParser
from pathlib import Path

from hdlgen.cli.hardware_arguments import between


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
        command.add_argument(
            "--checks",
            type=int,
            help="with hardware.variable_strength: n - k for rs, t for bch; default: the most",
        )
        command.add_argument(
            "--jobs", type=between(1, 1024), default=1, help="processes to use; default: 1"
        )
