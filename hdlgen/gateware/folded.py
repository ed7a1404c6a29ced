"""The folded key-equation solver."""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hdlgen.decoders.plan import Plan
from hdlgen.gateware.layouts import (
    key_layout,
    longest,
    max_degree,
    readers,
    split_syndromes,
    syndrome_layout,
)
from hdlgen.gateware.multiplier import multiples, times
from hdlgen.gateware.pipeline import named


class FoldedSolver(wiring.Component):
    """Solves the key equation with `width` pairs of multipliers, in `interval` clocks a frame.

    This is the reformulated inversionless Berlekamp-Massey algorithm of Sarwate and Shanbhag,
    "High-Speed Architectures for Reed-Solomon Decoders". One array of cells holds the locator
    times the syndromes. Each iteration shifts it down and cancels the discrepancy in its lowest
    cell with a stored array. The cells circle in a ring, `width` of them a clock.

    Several sequences are interleaved in the array, and have a stored array each, as in Schmidt
    and Sidorenko, "Multi-Sequence Linear Shift-Register Synthesis: The Varying Length Case".
    They are read backwards, which leaves the model's locator and evaluators in the array.
    """

    def __init__(self, plan: Plan, width: int) -> None:
        self.plan = plan
        self.width = width
        self.interval = self.clocks(plan, width)
        self._ways = len(plan.sequences)
        self._longest = longest(plan)
        self._stride = _stride(plan)
        self._slots = self._fold(plan, width)
        super().__init__(
            {
                "i": In(stream.Signature(syndrome_layout(plan, plan.sequences))),
                "o": Out(stream.Signature(key_layout(plan))),
            }
        )

    @staticmethod
    def cells(plan: Plan) -> int:
        """The syndromes, a gap that keeps their products from the locator, and its first cell."""
        return len(plan.sequences) * (longest(plan) + max_degree(plan)) + 1

    @classmethod
    def clocks(cls, plan: Plan, width: int) -> int:
        """The `interval`: a clock to load, the iterations, and a clock to hand over the key."""
        return _iterations(plan) * cls._fold(plan, width) + 2

    @classmethod
    def _fold(cls, plan: Plan, width: int) -> int:
        """The clocks of one iteration. Its loop has two registers."""
        return max(-(-cls.cells(plan) // width), 2)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        element, width, slots = self.plan.field.degree, self.width, self._slots
        idle, done = self.i.ready, self.o.valid
        slot, turn = self._sequence(m)
        first_cells, first_stored = self._starting_arrays()

        def cells(count: int, name: str) -> data.View:
            return Signal(data.ArrayLayout(element, count), reset_less=True, name=name)

        # The newest word of the ring is kept as its two products.
        scaled, correction = cells(width, "scaled"), cells(width, "correction")
        older, newest = cells(width * (slots - 1), "older"), cells(width, "newest")
        m.d.comb += newest.eq(Cat(scaled) ^ Cat(correction))
        ring = [*older, *newest]
        stored = cells(len(ring) * self._ways, "stored")

        upcoming = named(m, Mux(idle, first_cells[0], ring[width]), "upcoming")
        swap = self._track_lengths(m, slot[0], turn, upcoming.any())
        discrepancy, scale = self._factors(m, turn, upcoming, swap)

        to_store = []
        for lane in range(width):
            source = lane + self._stride
            # In the last slots the ring brings its start round, where the array has zeros.
            wrapped = slot[slots - source // width :].any()
            to_store.append(Mux(swap, Mux(wrapped, 0, ring[source]), stored[lane]))
            with m.If(~done):
                m.d.sync += scaled[lane].eq(Mux(wrapped, 0, times(scale, ring[source])))
                m.d.sync += correction[lane].eq(times(discrepancy, stored[lane]))
        m.d.sync += stored.eq(Cat(stored[width:], to_store))
        with m.If(~done):
            m.d.sync += older.eq(Cat(ring[width:]))
        with m.If(idle):
            m.d.sync += Cat(older, scaled, correction).eq(Cat(first_cells))
            m.d.sync += stored.eq(Cat(first_stored))

        key, ways = self.o.payload, self._ways
        m.d.comb += key.locator.eq(Cat(ring[ways * max_degree(self.plan) :: ways]))
        for evaluator, index in zip(key.evaluators, readers(self.plan), strict=True):
            m.d.comb += evaluator.eq(Cat(ring[index::ways]))
        return m

    def _sequence(self, m: Module) -> tuple[Value, Value]:
        """Run the handshakes. Returns the one-hot slot, and a pulse before each iteration."""
        idle, done = Signal(init=1), self.o.valid
        slot = Signal(self._slots, init=1, reset_less=True)
        iteration = Signal(_iterations(self.plan), init=1, reset_less=True)
        m.d.comb += self.i.ready.eq(idle)
        with m.If(idle):
            m.d.sync += [idle.eq(~self.i.valid), slot.eq(1), iteration.eq(1)]
        with m.Elif(done):
            m.d.sync += [idle.eq(self.o.ready), done.eq(~self.o.ready)]
        with m.Else():
            m.d.sync += slot.eq(slot.rotate_left(1))
            with m.If(slot[-1]):
                m.d.sync += [iteration.eq(iteration << 1), done.eq(iteration[-1])]
        return slot, named(m, idle | slot[-1], "turn")

    def _starting_arrays(self) -> tuple[list[Value], list[Value]]:
        """The array of the locator 1, and the stored arrays."""
        element = self.plan.field.degree
        zero, one = Const(0, element), Const(1, element)
        cells = [zero] * self.cells(self.plan)
        for index, sequence in enumerate(split_syndromes(self.plan, self.i.payload)):
            for j, syndrome in enumerate(sequence):
                cells[(self._longest - 1 - j) * self._ways + index] = syndrome
        cells[-1] = one
        if not self.plan.narrow_sense:
            return cells, [zero]
        # The stored locator is x. Only the even cells ever reach the discrepancy.
        stored = cells[1:]
        for odd in range(1, self._longest, 2):
            cells[odd] = stored[odd] = zero
        return cells, stored

    def _factors(
        self, m: Module, turn: Value, upcoming: Value, swap: Value
    ) -> tuple[data.View, data.View]:
        """The matrices of this iteration's discrepancy, and of the stored array's."""
        field = self.plan.field
        matrix = data.ArrayLayout(field.degree, field.degree)
        discrepancy = Signal(matrix, reset_less=True)
        scales = Signal(data.ArrayLayout(matrix, self._ways), reset_less=True)
        upcoming_matrix = multiples(m, field, upcoming)
        with m.If(turn):
            m.d.sync += discrepancy.eq(upcoming_matrix)
            m.d.sync += scales.eq(Cat(scales[1:], Mux(swap, discrepancy, scales[0])))
        with m.If(self.i.ready):
            m.d.sync += scales.eq(scales.shape().const([field.polynomial_basis] * self._ways))
        return discrepancy, scales[0]

    def _track_lengths(self, m: Module, starting: Value, turn: Value, nonzero: Value) -> Value:
        """Follow the lengths of the recurrences. Returns whether this iteration stores its array.

        The stored length of a sequence that starts late reaches 1 with its first syndrome.
        """
        plan, idle, key = self.plan, self.i.ready, self.o.payload
        firsts = [1 + sequence.length - self._longest for sequence in plan.sequences]
        shape = range(min(0, *firsts), self._longest + 2)
        length = Signal(shape, reset_less=True)
        stored = Signal(data.ArrayLayout(shape, self._ways), reset_less=True)
        used = Signal(self._ways, reset_less=True)
        swap = Signal(reset_less=True)
        with m.If(turn):
            m.d.sync += swap.eq(nonzero & (idle | (stored[0] > length)))
        with m.If(idle):
            m.d.sync += [length.eq(0), stored.eq(stored.shape().const(firsts)), used.eq(0)]
        with m.Elif(starting & ~self.o.valid):
            m.d.sync += [
                length.eq(Mux(swap, stored[0], length)),
                stored.eq(Cat(stored[1:], Mux(swap, length, stored[0]) + self._stride)),
                used.eq(Cat(used[1:], used[0] | swap)),
            ]

        m.d.comb += [key.degree.eq(length), key.failed.eq(length > max_degree(plan))]
        if not plan.is_bounded:
            # A stored locator that is no longer than the result could be added to it.
            rivals = Cat(other <= length for other in stored) & used
            with m.If(rivals.any()):
                m.d.comb += key.failed.eq(1)
        return swap


def _stride(plan: Plan) -> int:
    """The syndromes that one iteration takes. In the binary case every other discrepancy is zero."""
    return 2 if plan.narrow_sense else 1


def _iterations(plan: Plan) -> int:
    return len(plan.sequences) * longest(plan) // _stride(plan)
