"""Fixtures that several test files share."""

from typing import NamedTuple

import pytest

from hdlgen.cli import main


class Ran(NamedTuple):
    status: int
    out: bytes
    err: str


@pytest.fixture
def cli(tmp_path, capsysbinary):
    """Runs the command in this process. `data` goes into a file, which is its last argument."""

    def run(*arguments, data=None):
        if data is not None:
            (tmp_path / "input").write_bytes(data.encode() if isinstance(data, str) else data)
            arguments = (*arguments, tmp_path / "input")
        status = main([str(argument) for argument in arguments])
        out, err = capsysbinary.readouterr()
        return Ran(status, out, err.decode())

    return run


@pytest.fixture(scope="module")
def scheduler():
    """The address of a Dask cluster of two processes, on the loopback interface."""
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        yield cluster.scheduler_address
