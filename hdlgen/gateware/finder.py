"""From a frame to its errors: syndromes, key equation, Chien search and Forney's formula."""

from amaranth import Cat, Module
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hdlgen.decoders.plan import Plan
from hdlgen.gateware.chien import Chien
from hdlgen.gateware.forney import Forney
from hdlgen.gateware.layouts import beat_layout, beats, column_bits, max_degree
from hdlgen.gateware.pipeline import delay
from hdlgen.gateware.solvers import solvers_for
from hdlgen.gateware.syndrome import SyndromeUnit
from hdlgen.gateware.tally import Tally
from hdlgen.hardware import Hardware


class ErrorFinder(wiring.Component):
    """Runs a plan on the frames at `i`.

    It is `ready` with a frame's errors `wait` clocks after the frame's first beat. Each `step`
    then gives those of one beat, in the lanes to `keep`, `latency` clocks later. The frame has
    `failed` if that is set `roots.latency + 1` clocks after the errors of its `last` step.
    """

    def __init__(self, plan: Plan, hardware: Hardware) -> None:
        self.plan = plan
        lanes = hardware.lanes
        length = beats(plan.columns, lanes)
        self.syndromes = SyndromeUnit(plan, lanes)
        self.solvers = solvers_for(plan, hardware, max(length, 2))
        self.chien = Chien(plan, lanes)
        self.forneys = [Forney(plan) for _ in range(lanes)]
        self.roots = Tally(lanes, max_degree(plan))

        self.interval = max(length, self.solvers.interval, 2)
        # Behind solvers that fall short, a frame waits for the two before it to be taken.
        arrival = (
            length if self.interval == length else length + 2 * self.solvers.solvers[0].interval
        )
        self.wait = arrival + self.solvers.latency + 1
        self.latency = self.chien.latency + self.forneys[0].latency
        super().__init__(
            {
                "i": In(stream.Signature(beat_layout(lanes, column_bits(plan)))),
                "ready": Out(1),
                "step": In(1),
                "last": In(1),
                "keep": In(lanes),
                "errors": Out(data.ArrayLayout(column_bits(plan), lanes)),
                "failed": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.syndromes = self.syndromes
        m.submodules.solvers = self.solvers
        m.submodules.chien = chien = self.chien
        m.submodules.roots = roots = self.roots
        wiring.connect(m, wiring.flipped(self.i), self.syndromes.i)
        wiring.connect(m, self.syndromes.o, self.solvers.i)
        wiring.connect(m, self.solvers.o, chien.i)
        m.d.comb += [
            self.ready.eq(chien.loaded),
            chien.step.eq(self.step),
            chien.last.eq(self.last),
        ]

        keep = delay(m, self.keep, chien.latency)
        for lane, (point, forney) in enumerate(zip(chien.points, self.forneys, strict=True)):
            m.submodules[f"forney_{lane}"] = forney
            m.d.comb += [
                forney.point.eq(point),
                forney.point.is_root.eq(point.is_root & keep[lane]),
                self.errors[lane].eq(forney.error),
            ]

        m.d.comb += [
            roots.valid.eq(delay(m, self.step, self.latency, reset=True)),
            roots.last.eq(delay(m, self.last, self.latency)),
            roots.marks.eq(Cat(forney.found for forney in self.forneys)),
        ]

        # Against the length of the recurrence, which can pass the degree of the polynomial.
        later = self.latency - chien.latency + roots.latency
        missing = roots.total * len(self.plan.taps) != delay(m, chien.degree, later)
        m.d.comb += self.failed.eq(delay(m, missing | delay(m, chien.failed, later)))
        return m
