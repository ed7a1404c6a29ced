"""The encoder core."""

import numpy as np
from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import wiring

from hdlgen.algebra.field import GF2, Array
from hdlgen.algebra.matrix import inverse
from hdlgen.codes.code import Code
from hdlgen.gateware.axis import Core, axis_layout
from hdlgen.gateware.counter import Countdown
from hdlgen.gateware.layouts import beats
from hdlgen.gateware.linear import LinearMap
from hdlgen.gateware.pipeline import named
from hdlgen.gateware.skid import SkidBuffer
from hdlgen.hardware import Hardware


class Encoder(Core):
    """Messages in, systematic codewords out. A short message gives a word of the shortened code.

    A codeword is a quotient times the generator, which is a filter. While the message lasts, each
    quotient symbol is chosen so that the filter puts out the message; after it they are zero, and
    the filter runs out as the parity. So a message may end in any lane, and no shifter is needed.
    """

    def __init__(self, code: Code, hardware: Hardware) -> None:
        self.code = code
        self.cycles_per_frame = beats(code.columns, hardware.lanes)
        self.latency = SkidBuffer.latency
        super().__init__(hardware.lanes, code.column_bits)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        code, lanes = self.code, self.lanes
        m.submodules.output = output = SkidBuffer(axis_layout(lanes, code.column_bits))
        wiring.connect(m, output.o, self._sink(m))
        source, beat = self._source(m), output.i.payload
        length = code.k
        parity = code.columns - length

        m.submodules.position = position = Countdown(beats(length, lanes))
        draining = Signal()
        step = named(m, output.i.valid & output.i.ready, "step")
        ending = named(m, draining | position.final | source.payload.last, "ending")
        m.d.comb += [
            source.ready.eq(output.i.ready & ~draining),
            output.i.valid.eq(source.valid | draining),
            position.step.eq(step),
            position.restart.eq(ending),
        ]

        every_lane = (1 << lanes) - 1
        offered = Mux(source.payload.last, source.payload.keep | 1, every_lane)
        allowed = Mux(position.final, every_lane >> -length % lanes, every_lane)
        message_lanes = named(m, Mux(draining, 0, offered & allowed), "message_lanes")

        # A bit for each column that is due: those of the message, and then the parity.
        owed = Signal(parity, reset_less=True)
        due = named(m, Mux(draining, owed, Cat(Const(-1, parity), message_lanes)), "due")
        m.d.comb += [beat.keep.eq(due), beat.last.eq(ending & ~due[lanes])]

        with m.If(step):
            m.d.sync += [owed.eq(due[lanes:]), draining.eq(ending & due[lanes])]
        is_message = Cat(lane.replicate(code.column_bits) for lane in message_lanes)
        m.d.comb += beat.columns.eq(self._filter(m, step, Cat(source.payload.columns), is_message))
        return m

    def _filter(self, m: Module, step: Value, message: Value, is_message: Value) -> Value:
        """The codeword's next beat, which holds the `message` in the bits that `is_message`."""
        responses = _responses(self.code, self.lanes)
        width = len(responses)
        pending = Signal(responses.shape[1] - width)
        divide = LinearMap(inverse(GF2, responses[:, :width]), 1)
        quotient = Cat(divide(m, (message & is_message ^ pending)[:width])) & is_message
        multiply = LinearMap(
            np.vstack([responses, np.eye(len(pending), responses.shape[1], dtype=int)]), 1
        )
        product = Cat(multiply(m, Cat(quotient, pending)))
        with m.If(step):
            m.d.sync += pending.eq(product[width:])
        return product[:width]


def _responses(code: Code, lanes: int) -> Array:
    """For each bit of a beat's quotient, the bits that it adds to the codeword from there on."""
    bits = code.symbol_bits
    messages = np.zeros((bits, code.k), np.int64)
    messages[:, -1] = 1 << np.arange(bits)
    words = code.encode(messages)[:, code.k - 1 :]
    first = (words[:, :, None] >> np.arange(bits) & 1).reshape(bits, -1)
    padding = [((0, 0), (lane * bits, (lanes - 1 - lane) * bits)) for lane in range(lanes)]
    return np.vstack([np.pad(first, each) for each in padding])
