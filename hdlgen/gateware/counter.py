"""Counters that run through the powers of a primitive element, at a LUT or two whatever the width."""

from amaranth import Cat, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hdlgen.algebra.field import Field, default_field


def counter_field(states: int) -> Field:
    """The smallest field with as many non-zero elements."""
    return default_field(2, max(states.bit_length(), 2))


def successor(field: Field, count: Value) -> Value:
    """The state of a counter after `count`. It starts at 1."""
    return Cat(0, count[:-1]) ^ (count[-1].replicate(len(count)) & field.modulus - field.order)


class Countdown(wiring.Component):
    """Counts `length` steps. `final` is a register, and is high before the last of them.

    A step with `restart` begins the count anew.
    """

    def __init__(self, length: int) -> None:
        self.length = length
        super().__init__({"step": In(1), "restart": In(1), "final": Out(1, init=length == 1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        field = counter_field(self.length)
        count = Signal(field.degree, init=1)
        with m.If(self.step):
            m.d.sync += count.eq(successor(field, count))
            m.d.sync += self.final.eq(count == int(field.exp(self.length - 2)))
        with m.If(self.step & self.restart):
            m.d.sync += [count.eq(count.init), self.final.eq(self.final.init)]
        return m
