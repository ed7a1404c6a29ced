"""The flags of the commands that spread their work over processes."""

from argparse import ArgumentParser

from hdlgen.cli.hardware_arguments import between


def add_workers(command: ArgumentParser) -> None:
    where = command.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=between(1, 1024), help="local processes; default: one for each core"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
