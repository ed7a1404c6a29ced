"""The flags of the commands that draw, or spread their work over processes."""

from argparse import ArgumentParser
from pathlib import Path

from hdlgen.cli.hardware_arguments import between


def add_workers(command: ArgumentParser) -> None:
    where = command.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=between(1, 1024), help="local processes; default: one for each core"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")


def add_plot(command: ArgumentParser) -> None:
    command.add_argument(
        "--plot",
        type=Path,
        metavar="FILE",
        help="draw the zeros, a bound's witness and the pipeline, as .png or .svg",
    )


def add_curve(command: ArgumentParser) -> None:
    command.add_argument("others", nargs="*", metavar="DESIGN", help="more, for the same plot")
    command.add_argument(
        "-o",
        "--output",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="a .png, .svg or .csv file; repeatable",
    )
    command.add_argument(
        "--algorithm",
        action="append",
        metavar="NAME[,KEY=VALUE]",
        help="decode with this in place of the design's own, like list,radius=7; repeatable",
    )
    command.add_argument(
        "--channel",
        choices=["symmetric", "burst", "awgn"],
        default="symmetric",
        help="default: symmetric",
    )
    command.add_argument(
        "--burst-length", type=between(1), metavar="COLUMNS", help="of --channel burst; default: 1"
    )
    command.add_argument(
        "--levels",
        type=float,
        nargs="+",
        metavar="LEVEL",
        help="error probabilities, or Eb/N0 in dB for awgn; default: where the curves fall",
    )
    command.add_argument(
        "--frames",
        type=between(1, 10**12),
        default=10_000,
        help="the most for one point; default: 10000",
    )
    command.add_argument(
        "--errors",
        type=between(1, 10**12),
        default=100,
        help="end a point at so many bad frames; default: 100",
    )
    command.add_argument("--seed", type=between(0), default=1, help="default: 1")
    add_workers(command)
