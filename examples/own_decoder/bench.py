"""hdlgen's model and stimulus in a cocotb bench of your own. Run it to simulate in Icarus."""

import logging
import sys
from itertools import cycle
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

import hdlgen

CODE = {"family": "rs", "n": 15, "k": 13, "field_poly": 0x13}


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def agrees_with_the_model(dut):
    design = hdlgen.load({"code": CODE})
    words, _erased, expected = hdlgen.stimulus(design, frames=100, seed=1)

    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk, dut.rst, byte_size=4)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, dut.rst, byte_size=4)
    for side, pauses in ((source, [0, 0, 0, 1]), (sink, [0, 0, 1])):
        side.set_pause_generator(cycle(pauses))
        side.log.setLevel(logging.WARNING)
    dut.rst.value = 1
    Clock(dut.clk, 10, "ns").start(start_high=False)
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0

    for word, codeword, failed in zip(words, expected.codewords, expected.failed, strict=True):
        await source.send(word.tolist())
        frame = await sink.recv(compact=False)
        assert frame.tuser[-1] == failed, f"the wrong verdict on {word}"
        assert failed or frame.tdata == codeword.tolist(), f"the wrong correction of {word}"
    cocotb.log.info(f"{len(words)} frames agree; {expected.failed.sum()} could not be corrected")


if __name__ == "__main__":
    runner, source = get_runner("icarus"), Path(__file__).with_name("single_error.v")
    common = {"hdl_toplevel": "single_error", "build_dir": "build/single_error"}
    runner.build(sources=[source], timescale=("1ns", "1ns"), **common)
    # Or cocotb would rewrite the assertions of NumPy and Numba too, which takes a while.
    environment = {"COCOTB_REWRITE_ASSERTION_FILES": "bench.py"}
    _, failures = get_results(runner.test(test_module="bench", extra_env=environment, **common))
    sys.exit(failures)
