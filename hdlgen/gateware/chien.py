"""Chien search."""

from math import comb

import numpy as np
from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hdlgen.algebra.field import Array
from hdlgen.decoders.plan import Plan
from hdlgen.gateware.layouts import key_layout, max_degree, point_layout, readers
from hdlgen.gateware.linear import LinearMap
from hdlgen.gateware.pipeline import delay


class Chien(wiring.Component):
    """Evaluates a key's polynomials at the locators of `lanes` columns a clock.

    While it is `loaded`, a `step` gives the next `points` after `latency` clocks, with the key's
    `degree` and `failed`. The step that is marked `last` lets the next key in.
    """

    def __init__(self, plan: Plan, lanes: int = 1) -> None:
        self.plan = plan
        self.lanes = lanes
        starts, self._ratios, sums = _terms(plan)
        at_lanes = plan.field.power(self._ratios[:, None], np.arange(lanes))
        factors = plan.field.multiply(at_lanes, starts[:, None])[:, :, None] * sums[:, None, :]
        self._sums = LinearMap.of_products(plan.field, factors.reshape(len(starts), -1))
        self.latency = self._sums.latency + 1
        key = key_layout(plan)
        super().__init__(
            {
                "i": In(stream.Signature(key)),
                "loaded": Out(1),
                "step": In(1),
                "last": In(1),
                "points": Out(data.ArrayLayout(point_layout(plan), lanes)),
                "degree": Out(key["degree"].shape),
                "failed": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        field, given = self.plan.field, self.i.payload
        key = Signal.like(given, reset_less=True)
        terms = Cat(key.locator, key.evaluators)
        steps = np.diag(field.power(self._ratios, self.lanes))
        stepped = LinearMap.of_products(field, steps)(m, terms)

        reloading = ~self.loaded | self.last
        m.d.comb += self.i.ready.eq(~self.loaded | self.step & self.last)
        with m.If(~self.loaded | self.step):
            m.d.sync += key.eq(Mux(reloading, given, Cat(stepped, key.degree, key.failed)))
        with m.If(self.i.ready):
            m.d.sync += self.loaded.eq(self.i.valid)

        sums = list(self._sums.pipelined(m, terms))
        each = len(sums) // self.lanes
        for lane, point in enumerate(self.points):
            rest, *fraction = sums[lane * each : (lane + 1) * each]
            is_root = rest == (fraction[0] if fraction else 0)
            m.d.comb += point.eq(delay(m, Cat(is_root, fraction)))
        m.d.comb += [
            self.degree.eq(delay(m, key.degree, self.latency)),
            self.failed.eq(delay(m, key.failed, self.latency)),
        ]
        return m


def _terms(plan: Plan) -> tuple[Array, Array, Array]:
    """What multiplies each coefficient of a key in column i, as start * ratio^i, and its sum.

    The sums are the locator's terms outside its derivative, those inside, and each evaluator over
    its weight. The last two kinds are Forney's denominator and numerators, all times a power of
    the point. Without evaluators there is only the whole locator.
    """
    field, limit, order = plan.field, max_degree(plan), plan.multiplicity
    points = field.multiply(plan.locators[:2], plan.taps[0])
    terms = [field.power(points, j) for j in range(limit + 1)]
    sums = [comb(j, order) % 2 if readers(plan) else 0 for j in range(limit + 1)]
    for reader, index in enumerate(readers(plan), 2):
        weights = plan.value_weights(plan.sequences[index])[:2]
        terms += [field.divide(field.power(points, j + order), weights) for j in range(limit)]
        sums += [reader] * limit
    starts, seconds = np.transpose(terms)
    ratios = field.divide(seconds, starts)

    # A factor that all terms share changes no root or quotient, so take the one with fewest XORs.
    weight = {}
    for centre in ratios[: limit + 1].tolist():
        centred = field.divide(ratios, centre)
        weight[centre] = LinearMap.of_products(field, centred[None, :]).weight
    ratios = field.divide(ratios, min(weight, key=weight.__getitem__))
    return starts, ratios, np.eye(max(sums) + 1, dtype=np.int64)[sums]
