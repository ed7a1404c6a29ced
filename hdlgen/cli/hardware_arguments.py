"""The flags of the commands that make and check hardware."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from pathlib import Path


def between(low: int, high: int = 2**31 - 1) -> Callable[[str], int]:
    def integer(text: str) -> int:
        if not low <= int(text) <= high:
            raise ArgumentTypeError(f"{text} is out of range: it runs from {low} to {high}")
        return int(text)

    return integer


def add_generate(command: ArgumentParser) -> None:
    command.add_argument(
        "-o", "--output", type=Path, default=Path(), metavar="DIR", help="default: this folder"
    )
    command.add_argument(
        "--block",
        choices=[
            "multiplier",
            "syndrome",
            "fia",
            "solver",
            "chien",
            "forney",
            "buffer",
            "roots",
            "referee",
        ],
        help="write this part of the decoder alone",
    )
    command.add_argument(
        "--stages", type=between(0, 16), help="the pipeline depth of --block multiplier; default: 2"
    )


def add_sim(command: ArgumentParser) -> None:
    command.add_argument(
        "--simulator",
        choices=["icarus", "verilator"],
        help="default: Icarus for short runs, if it is installed",
    )
    command.add_argument(
        "--frames", type=between(1, 100_000), help="default: every kind of error, at least once"
    )
    command.add_argument("--seed", type=between(0), default=1, help="default: 1")
    command.add_argument(
        "--waves",
        type=Path,
        nargs="?",
        const=Path(),
        metavar="DIR",
        help="save the waveforms, by default in this folder",
    )
    command.add_argument("--rtl", type=Path, metavar="DIR", help="check this existing bundle")
    command.add_argument(
        "--replay", type=Path, metavar="FILE", help="run a case that `soak` or `prove` saved"
    )


def add_placement(command: ArgumentParser) -> None:
    command.add_argument(
        "--part", default="ecp5-85k", help="ecp5-85k (default), -45k, -25k, -12k, ice40-up5k, -hx8k"
    )
    command.add_argument("--seed", type=between(0), default=1, help="for nextpnr; default: 1")


def add_synth(command: ArgumentParser) -> None:
    add_placement(command)
    command.add_argument("--core", choices=["encoder", "decoder"], default="decoder")
    command.add_argument(
        "--constraints",
        type=Path,
        metavar="FILE",
        help="an .lpf or .pcf file; the core's ports then become the pins",
    )
