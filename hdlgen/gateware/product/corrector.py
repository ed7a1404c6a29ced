"""The body of a product decoder."""

from amaranth import Module
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from hdlgen.gateware.framing import Framing
from hdlgen.gateware.product.peeler import Peeler, backlog
from hdlgen.gateware.product.sieve import Sieve
from hdlgen.gateware.product.spec import Path, ProductSpec
from hdlgen.gateware.product.tournament import Tournament
from hdlgen.gateware.queue import Queue
from hdlgen.gateware.streams import feed, fork


class ProductCorrector(wiring.Component):
    """Runs all the orders at once, as a tree of `peelers` in which they share their first steps.

    Whatever is taken out of a word is a codeword of the whole code, so the result needs no check.
    """

    def __init__(self, framing: Framing, spec: ProductSpec) -> None:
        self.spec = spec
        self.peelers = {
            path: Peeler(spec, spec.constituents[len(path) - 1], path[-1]) for path in spec.paths
        }
        self.sieves = [Sieve(spec, [step.block for step in order]) for order in spec.orders]
        self.chooser = Tournament(framing, spec)

        self.interval = max(peeler.interval for peeler in self.peelers.values())
        self.shortest = spec.columns
        self.stages = {
            f"constituent {level}": max(
                peeler.latency for path, peeler in self.peelers.items() if len(path) == level + 1
            )
            for level in range(len(spec.constituents))
        }
        self.stages["distances"] = self.sieves[0].latency
        depth = backlog(spec.columns, sum(self.stages.values()), self.interval)
        self.buffer = Queue(framing.beat, depth)
        if self.interval > spec.columns:  # words then pile up in the buffer
            self.stages["waiting"] = (self.buffer.capacity // spec.columns + 2) * self.interval
        self.stages["choice and output"] = self.chooser.latency
        super().__init__(
            {"i": In(stream.Signature(framing.beat)), "o": Out(stream.Signature(framing.result))}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.buffer = buffer = self.buffer
        m.submodules.chooser = chooser = self.chooser
        feed(m, buffer.o, chooser.words)
        feed(m, chooser.o, self.o)

        word, whole = self.i.payload, stream.Signature(self.spec.remainder).create()
        m.d.comb += [
            buffer.i.payload.eq(word),
            whole.payload.symbols.eq(word.columns),
            whole.payload.last.eq(word.last),
            whole.payload.failed.eq(word.failed),
            whole.payload.closing.eq(1),
        ]
        fork(m, self.i, buffer.i, whole)

        sources: dict[Path, stream.Interface] = {(): whole}
        for path, peeler in self.peelers.items():
            m.submodules["_".join(["peeler", *(str(step.block) for step in path)])] = peeler
            sources[path] = peeler.o
        for parent, source in sources.items():
            if sinks := [peeler.i for path, peeler in self.peelers.items() if path[:-1] == parent]:
                fork(m, source, *sinks)
                m.d.comb += [sink.payload.eq(source.payload) for sink in sinks]

        for index, (order, sieve) in enumerate(zip(self.spec.orders, self.sieves, strict=True)):
            m.submodules[f"sieve_{index}"] = sieve
            feed(m, sources[order], sieve.i)
            feed(m, sieve.o, chooser.candidates[index])
        return m
