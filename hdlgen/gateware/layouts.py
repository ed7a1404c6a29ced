"""What the blocks hand to each other."""

from collections.abc import Iterable

from amaranth import Cat, Const, Value
from amaranth.lib import data

from hdlgen.decoders.plan import Plan, Sequence


def beat_layout(lanes: int, column_bits: int) -> data.StructLayout:
    """`lanes` columns of a frame, the earliest in lane 0.

    The `last` beat may have `spare` lanes at the top, which hold zeros, and says if the frame has
    `failed` already.
    """
    columns = data.ArrayLayout(column_bits, lanes)
    return data.StructLayout({"columns": columns, "last": 1, "spare": range(lanes), "failed": 1})


def kept_lanes(lanes: int, spare: Value) -> Value:
    """A bit for each lane that is not `spare`."""
    return Const((1 << lanes) - 1, lanes) >> spare


def spare_lanes(keep: Value) -> Value:
    """The inverse of `kept_lanes`."""
    is_top = list(keep & ~(keep >> 1))[::-1]
    bits = range((len(keep) - 1).bit_length())
    return Cat(Cat(top for i, top in enumerate(is_top) if i >> bit & 1).any() for bit in bits)


def beats(columns: int, lanes: int) -> int:
    return -(-columns // lanes)


def syndrome_layout(plan: Plan, sequences: Iterable[Sequence]) -> data.ArrayLayout:
    """The syndromes of one sequence after another."""
    return data.ArrayLayout(plan.field.degree, sum(sequence.length for sequence in sequences))


def split_syndromes(plan: Plan, syndromes: data.View) -> list[list[Value]]:
    """The syndromes of each of the plan's sequences."""
    each = iter(syndromes)
    return [[next(each) for _ in range(sequence.length)] for sequence in plan.sequences]


def longest(plan: Plan) -> int:
    return max(sequence.length for sequence in plan.sequences)


def max_degree(plan: Plan) -> int:
    return plan.radius * len(plan.taps)


def readers(plan: Plan) -> list[int]:
    """The sequences that need an evaluator. Where every error value is 1, none does."""
    return [] if plan.narrow_sense or not plan.radius else list(plan.readers)


def key_layout(plan: Plan) -> data.StructLayout:
    """The solution of the key equation: the model's polynomials, up to one common factor."""
    element, limit = plan.field.degree, max_degree(plan)
    return data.StructLayout(
        {
            "locator": data.ArrayLayout(element, limit + 1),
            "evaluators": data.ArrayLayout(data.ArrayLayout(element, limit), len(readers(plan))),
            "degree": range(limit + 1),
            "failed": 1,
        }
    )


def point_layout(plan: Plan) -> data.StructLayout:
    """What Chien search finds in one column. Each error value is a numerator over `denominator`."""
    element, count = plan.field.degree, len(readers(plan))
    numerators = data.ArrayLayout(element, count)
    return data.StructLayout(
        {"is_root": 1, "denominator": element if count else 0, "numerators": numerators}
    )


def column_bits(plan: Plan) -> int:
    return len(plan.sequences[0].vector) * len(plan.basis)
