"""Running the outside tools."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from hdlgen.errors import ToolError
from hdlgen.flow.tools import run_tool


@pytest.fixture
def install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    def write(name, script):
        (tmp_path / name).write_text(f'#!/bin/sh\ncd "$(dirname "$0")"\n{script}\n')
        (tmp_path / name).chmod(0o755)

    return write


def test_jobs_that_start_together_compile_a_tool_once(install, tmp_path):
    install("yowasp-mock", "test -e cache || { sleep 0.3; echo compiled >> cache; }; cat cache")
    with ThreadPoolExecutor(3) as pool:
        said = list(pool.map(lambda _: run_tool("mock", [], tmp_path), range(3)))
    assert said == ["compiled\n"] * 3


def test_a_silent_failure_gives_its_status(install, tmp_path):
    install("mock", "exit 7")
    with pytest.raises(ToolError, match="mock failed:\n  it ended with status 7"):
        run_tool("mock", [], tmp_path)
