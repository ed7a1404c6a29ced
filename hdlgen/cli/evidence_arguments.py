"""The flags of `soak` and `prove`."""

from argparse import ArgumentParser
from pathlib import Path

from hdlgen.cli.hardware_arguments import between
from hdlgen.cli.study_arguments import add_workers


def add_soak(command: ArgumentParser) -> None:
    command.add_argument(
        "--frames",
        type=between(1, 10**15),
        help="for each core; default: 100000, or as many as take 20 million clocks",
    )
    command.add_argument("--seed", type=between(0), default=1, help="default: 1")
    _add_shared(command)


def add_prove(command: ArgumentParser) -> None:
    command.add_argument(
        "--seconds",
        type=between(1, 10**6),
        default=60,
        help="the most that the solver spends on one attempt; default: 60",
    )
    command.add_argument(
        "--coset-bits",
        type=between(0, 48),
        default=24,
        metavar="BITS",
        help="run every coset if there are at most 2^BITS; default: 24",
    )
    _add_shared(command)


def _add_shared(command: ArgumentParser) -> None:
    command.add_argument("--core", choices=["encoder", "decoder"], help="default: both")
    command.add_argument("--rtl", type=Path, metavar="DIR", help="check this existing bundle")
    command.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path(),
        metavar="DIR",
        help="where to save a mismatch; default: this folder",
    )
    add_workers(command)
