"""The decoder's input register, which holds every frame to the length of the code."""

from amaranth import Module, Mux, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from hdlgen.gateware.axis import axis_layout
from hdlgen.gateware.counter import Countdown
from hdlgen.gateware.layouts import beat_layout, beats, spare_lanes


class Framer(wiring.Component):
    """Turns AXI4-Stream transfers into beats, one clock later.

    A frame that ends early is marked as failed. So is one that ends late, which is cut to length.
    """

    latency = 1

    def __init__(self, columns: int, lanes: int, column_bits: int) -> None:
        self.columns = columns
        self.lanes = lanes
        super().__init__(
            {
                "i": In(stream.Signature(axis_layout(lanes, column_bits))),
                "o": Out(stream.Signature(beat_layout(lanes, column_bits))),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        given, beat = self.i.payload, self.o.payload
        every_lane = (1 << self.lanes) - 1
        final_lanes = every_lane >> -self.columns % self.lanes

        m.submodules.position = position = Countdown(beats(self.columns, self.lanes))
        dropping = Signal()  # the excess of a late frame
        keep = Signal(self.lanes)
        m.d.comb += [
            self.i.ready.eq(self.o.ready | ~self.o.valid),
            position.step.eq(self.i.valid & self.i.ready),
            position.restart.eq(given.last),
            keep.eq(
                Mux(given.last, given.keep | 1, every_lane)
                & Mux(position.final, final_lanes, every_lane)
            ),
        ]
        with m.If(position.step):
            m.d.sync += dropping.eq((dropping | position.final) & ~given.last)

        with m.If(self.i.ready):
            on_time = position.final & given.last & (given.keep == final_lanes)
            m.d.sync += [
                self.o.valid.eq(self.i.valid & ~dropping),
                beat.last.eq(given.last | position.final),
                beat.spare.eq(spare_lanes(keep)),
                beat.failed.eq(~on_time),
            ]
            for column, offered, kept in zip(beat.columns, given.columns, keep, strict=True):
                m.d.sync += column.eq(Mux(kept, offered, 0))
        return m
