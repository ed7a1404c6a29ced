"""The syndrome unit."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from amaranth import Cat, Module, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hdlgen.algebra.field import Array
from hdlgen.decoders.plan import Plan, Sequence
from hdlgen.gateware.layouts import beat_layout, beats, column_bits, syndrome_layout
from hdlgen.gateware.linear import LinearMap


class _Sum(NamedTuple):
    """The sum over i of y_i * root^i, where the bits of column i select y_i from `basis`."""

    basis: tuple[int, ...]
    root: int


class SyndromeUnit(wiring.Component):
    """The syndromes of each frame, one clock after its last beat.

    They are those of `sequences`, by default the plan's own. Only a last beat ever has to wait,
    and only until the syndromes before it have been taken.
    """

    latency = 1

    def __init__(
        self, plan: Plan, lanes: int = 1, sequences: Iterable[Sequence] | None = None
    ) -> None:
        self.plan = plan
        self.lanes = lanes
        self.sequences = plan.sequences if sequences is None else tuple(sequences)
        super().__init__(
            {
                "i": In(stream.Signature(beat_layout(lanes, column_bits(plan)))),
                "o": Out(stream.Signature(syndrome_layout(plan, self.sequences))),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        field, beat = self.plan.field, self.i.payload
        sums, images = self._sums()
        layout = data.ArrayLayout(field.degree, len(sums))
        running, finished = Signal(layout), Signal(layout, reset_less=True)
        following = self._horner(m, sums, running)

        m.d.comb += self.i.ready.eq(~(beat.last & self.o.valid))
        with m.If(self.o.ready):
            m.d.sync += self.o.valid.eq(0)
        with m.If(self.i.valid & self.i.ready):
            m.d.sync += running.eq(following)
            with m.If(beat.last):
                m.d.sync += [running.eq(0), finished.eq(following), self.o.valid.eq(1)]
        m.d.comb += self.o.payload.eq(LinearMap(images, field.degree)(m, finished))
        return m

    def _horner(self, m: Module, sums: list[_Sum], running: data.View) -> Value:
        """The `running` sums after one more beat.

        Each beat enters with the weights of the last, and later beats divide it down to its own.
        """
        field, lanes = self.plan.field, self.lanes
        roots, bases = np.array([s.root for s in sums]), np.array([s.basis for s in sums])
        places = np.arange(lanes) + lanes * (beats(self.plan.columns, lanes) - 1)
        entering = field.multiply(field.power(roots, places[:, None, None]), bases.T)
        steps = np.diag(field.power(roots, -lanes))
        carried = field.multiply(steps[:, None], np.array(field.polynomial_basis)[:, None])
        images = np.vstack([part.reshape(-1, len(sums)) for part in (entering, carried)])
        return LinearMap(images, field.degree)(m, Cat(self.i.payload.columns, running))

    def _sums(self) -> tuple[list[_Sum], Array]:
        """The sums to take, and the linear map from their bits to the syndromes.

        A sum that is the square of another, or the square of that, needs no register.
        """
        plan, field = self.plan, self.plan.field
        bits = np.array(field.polynomial_basis)
        sums: list[_Sum] = []
        known: dict[_Sum, tuple[int, Array]] = {}
        columns = []
        for sequence in self.sequences:
            basis = field.multiply(np.array(sequence.vector)[:, None], plan.basis).ravel()
            steps = field.power(plan.locators[1], np.arange(sequence.length))
            roots = field.multiply(sequence.weights[1], steps)
            terms = zip(roots.tolist(), plan.scales(sequence), strict=True)
            wanted = [(_Sum(tuple(basis.tolist()), root), scale) for root, scale in terms]
            for each, _ in reversed(wanted) if plan.narrow_sense else wanted:
                if each not in known:
                    for power in 1 << np.arange(field.degree):
                        *conjugate, root = field.power([*each.basis, each.root], power).tolist()
                        image = len(sums), field.power(bits, power)
                        known.setdefault(_Sum(tuple(conjugate), root), image)
                    sums.append(each)
            columns += [(*known[each], scale) for each, scale in wanted]

        images = np.zeros((len(sums), field.degree, len(columns)), np.int64)
        for column, (source, image, scale) in enumerate(columns):
            images[source, :, column] = field.multiply(image, scale)
        return sums, images.reshape(-1, len(columns))
