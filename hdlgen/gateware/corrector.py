"""Holding frames while their errors are found, and putting them right."""

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hdlgen.decoders.plan import Plan
from hdlgen.gateware.finder import ErrorFinder
from hdlgen.gateware.layouts import beat_layout, column_bits, kept_lanes
from hdlgen.gateware.pipeline import delay, named
from hdlgen.gateware.queue import Queue
from hdlgen.gateware.syndrome import SyndromeUnit
from hdlgen.gateware.tally import Tally
from hdlgen.hardware import Hardware


class Corrector(wiring.Component):
    """Decodes whole frames. A last beat that comes out has the verdict and the count of `errors`.

    Nothing between the frame buffer and the output queue can stall. A beat starts on that way only
    when the queue has a place for it, so back-pressure reaches a single register.
    """

    def __init__(self, plan: Plan, hardware: Hardware) -> None:
        self.plan = plan
        self.lanes = lanes = hardware.lanes
        beat = beat_layout(lanes, column_bits(plan))
        self.finder = finder = ErrorFinder(plan, hardware)
        self.changes = Tally(lanes, plan.radius)
        self.buffer = Queue(beat, finder.wait + Queue.TURNAROUND)

        # The verdict waits for the count of changes, and for the checks of the corrected frame.
        self._settling = max(self.changes.latency + 1, 3 if plan.checks else 0)
        lag = finder.latency + self._settling
        result = data.StructLayout({"beat": beat, "errors": self.changes.total.shape()})
        self.output = Queue(result, lag + Queue.TURNAROUND, lag)

        self.interval = finder.interval
        self.latency = finder.wait + self.output.latency
        super().__init__({"i": In(stream.Signature(beat)), "o": Out(stream.Signature(result))})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.buffer = buffer = self.buffer
        m.submodules.finder = finder = self.finder
        m.submodules.changes = changes = self.changes
        m.submodules.output = output = self.output
        fork(m, self.i, buffer.i, finder.i)
        wiring.connect(m, output.o, wiring.flipped(self.o))

        m.d.comb += [
            output.i.valid.eq(buffer.o.valid & finder.ready),
            buffer.o.ready.eq(output.i.ready & finder.ready),
            finder.step.eq(output.i.valid & output.i.ready),
            finder.last.eq(buffer.o.payload.last),
            finder.keep.eq(kept_lanes(self.lanes, buffer.o.payload.spare)),
        ]

        valid = delay(m, finder.step, finder.latency, reset=True)
        received = delay(m, buffer.o.payload, finder.latency)
        corrected = Signal.like(received)
        m.d.comb += [
            corrected.eq(received),
            corrected.columns.eq(Cat(received.columns) ^ Cat(finder.errors)),
            changes.valid.eq(valid),
            changes.last.eq(received.last),
            changes.marks.eq(Cat(error.any() for error in finder.errors)),
        ]

        valid, corrected = delay(m, valid, reset=True), delay(m, corrected)
        result = delay(m, corrected, self._settling - 1)
        failed = result.failed | delay(m, finder.failed, self._settling - changes.latency - 1)
        if self.plan.checks:
            failed |= delay(m, self._unchecked(m, valid, corrected), self._settling - 3)
        failed = named(m, failed & result.last, "failed")
        errors = delay(m, changes.total, self._settling - changes.latency)
        m.d.comb += [
            output.i.payload.beat.eq(result),
            output.i.payload.beat.failed.eq(failed),
            output.i.payload.errors.eq(Mux(failed, 0, errors)),
        ]
        return m

    def _unchecked(self, m: Module, valid: Value, beat: data.View) -> Value:
        """Two clocks after a last `beat`: whether its frame fails the plan's further checks."""
        m.submodules.checks = checks = SyndromeUnit(self.plan, self.lanes, self.plan.checks)
        m.d.comb += [checks.i.valid.eq(valid), checks.i.payload.eq(beat), checks.o.ready.eq(1)]
        return delay(m, Cat(checks.o.payload).any())


def fork(m: Module, source: stream.Interface, *sinks: stream.Interface) -> None:
    """Give each payload to all the `sinks` at once. None may wait for `valid` to be `ready`."""
    m.d.comb += source.ready.eq(Cat(sink.ready for sink in sinks).all())
    for sink in sinks:
        others = Cat(other.ready for other in sinks if other is not sink)
        m.d.comb += [sink.payload.eq(source.payload), sink.valid.eq(source.valid & others.all())]
