"""The decoder core."""

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import Out

from hdlgen.decoders.plan import Plan
from hdlgen.gateware.axis import Core
from hdlgen.gateware.corrector import Corrector
from hdlgen.gateware.framer import Framer
from hdlgen.gateware.layouts import column_bits, kept_lanes
from hdlgen.hardware import Hardware


class Decoder(Core):
    """Received words in, codewords out, with the status on each frame's last beat."""

    def __init__(self, plan: Plan, hardware: Hardware) -> None:
        self.framer = Framer(plan.columns, hardware.lanes, column_bits(plan))
        self.corrector = Corrector(plan, hardware)
        self.cycles_per_frame = self.corrector.interval
        self.latency = self.framer.latency + self.corrector.latency
        super().__init__(
            hardware.lanes,
            column_bits(plan),
            status_failed=Out(1),
            status_errors=Out(max(plan.radius, 1).bit_length()),
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.framer = self.framer
        m.submodules.corrector = self.corrector
        wiring.connect(m, self._source(m), self.framer.i)
        wiring.connect(m, self.framer.o, self.corrector.i)

        result, sink = self.corrector.o, self._sink(m)
        beat = result.payload.beat
        m.d.comb += [
            sink.payload.columns.eq(beat.columns),
            sink.payload.keep.eq(kept_lanes(self.lanes, beat.spare)),
            sink.payload.last.eq(beat.last),
            sink.valid.eq(result.valid),
            result.ready.eq(sink.ready),
            self.status_failed.eq(beat.failed),
            self.status_errors.eq(result.payload.errors),
        ]
        return m
