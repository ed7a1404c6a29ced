"""Constants that follow no pattern, in ROM."""

import numpy as np
from amaranth import Const, Module, Mux, Signal, Value
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out
from numpy.typing import ArrayLike

from hdlgen.algebra.field import Array
from hdlgen.gateware.pipeline import delay


class Table(wiring.Component):
    """`entry` is the list of elements `entries[address]`, two clocks later.

    A case statement, since a memory would need initial values. Synthesis makes a ROM of it.
    """

    latency = 2

    def __init__(self, entries: ArrayLike, width: int) -> None:
        self.entries = np.asarray(entries).tolist()
        self.width = width
        entry = data.ArrayLayout(width, len(self.entries[0]))
        super().__init__({"address": In(range(max(len(self.entries), 2))), "entry": Out(entry)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.table = cases = Module()  # the export finds it by this name
        entry = Signal(self.entry.shape().size)
        with cases.Switch(self.address):
            for address, elements in enumerate(self.entries):
                packed = sum(element << i * self.width for i, element in enumerate(elements))
                with cases.Case(address):
                    cases.d.comb += entry.eq(Const(packed, len(entry)))
        m.d.comb += self.entry.eq(delay(m, entry, self.latency))
        return m


def by_column(
    m: Module, constants: Array, width: int, lanes: int, step: Value, last: Value
) -> data.View:
    """For each lane of a beat, its column's row of `constants`, `Table.latency` clocks later."""
    padded = np.pad(constants, ((0, -len(constants) % lanes), (0, 0)))
    table = Table(padded.reshape(-1, lanes * constants.shape[1]), width)
    m.submodules += table
    with m.If(step):
        m.d.sync += table.address.eq(Mux(last, 0, table.address + 1))
    return data.ArrayLayout(data.ArrayLayout(width, constants.shape[1]), lanes)(table.entry)
