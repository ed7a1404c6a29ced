"""The gateware of a design."""

from amaranth.lib import wiring

from hdlgen.codes.grs import GRS
from hdlgen.codes.matrix_product import MatrixProductCode
from hdlgen.decoders.guruswami_sudan import GuruswamiSudan
from hdlgen.design import Design
from hdlgen.errors import InputError, check_range, unknown
from hdlgen.flow.limits import check_buildable
from hdlgen.flow.listing import list_block, list_body, plain_design
from hdlgen.flow.product import product_body
from hdlgen.flow.specs import framing_of, generators, specs_of
from hdlgen.gateware.chien import chien_for
from hdlgen.gateware.core import Core
from hdlgen.gateware.corrector import Corrector
from hdlgen.gateware.decoder import Decoder
from hdlgen.gateware.encoder import Encoder
from hdlgen.gateware.fia import FIA
from hdlgen.gateware.forney import Forney
from hdlgen.gateware.multiplier import Multiplier
from hdlgen.gateware.parity import Filter, TabledParity
from hdlgen.gateware.solvers import solvers_for
from hdlgen.gateware.weigher import syndromes_for

CORES = ("encoder", "decoder")
BLOCKS = (
    "multiplier",
    "syndrome",
    "fia",
    "solver",
    "chien",
    "forney",
    "buffer",
    "roots",
    "referee",
)


def component(design: Design, part: str, *, stages: int = 2) -> wiring.Component:
    """The "encoder", the "decoder" or one of its blocks, as an Amaranth component.

    The blocks are "multiplier", with a pipeline of so many `stages`, "syndrome", "fia", "solver",
    "chien", "forney" and "buffer". A list decoder has "roots" and "referee" after its "fia".
    """
    if part not in CORES + BLOCKS:
        raise unknown("part", part, CORES + BLOCKS)
    check_range("stages", stages, 0, 16)
    return core(design, part) if part in CORES else _block(design, part, stages)


def core(design: Design, kind: str) -> Core:
    check_buildable(design)
    framing, code, specs = framing_of(design), design.code, specs_of(design)
    if isinstance(code, MatrixProductCode):
        if kind == "decoder":
            return Decoder(framing, product_body(design, framing))
    elif isinstance(design.decoder, GuruswamiSudan):
        if kind == "decoder":
            plain = core(plain_design(design), kind).body if design.hardware.plain_first else None
            return Decoder(framing, list_body(design, framing, plain))
    elif not specs:
        raise InputError(
            f"there is no hardware for algorithm = {design.algorithm!r} on this family; "
            "`analyze`, `encode` and `decode` still work"
        )
    if kind == "decoder":
        return Decoder(framing, Corrector(framing, specs))
    if isinstance(code, GRS):
        return Encoder(framing, TabledParity(framing, code.field, code.parity_matrix))
    return Encoder(framing, Filter(framing, generators(design)))


def _block(design: Design, kind: str, stages: int) -> wiring.Component:
    check_buildable(design)
    specs, hardware = specs_of(design), design.hardware
    if isinstance(design.code, MatrixProductCode):
        raise InputError(
            "a matrix-product decoder has these blocks once for each constituent; "
            "generate them from a design of that Reed-Solomon code"
        )
    if isinstance(design.decoder, GuruswamiSudan):
        return list_block(design, framing_of(design), kind, stages)
    if kind in ("roots", "referee"):
        raise InputError(f"only list decoders have the block {kind!r}; use algorithm = 'sudan'")
    if not specs:
        raise InputError(
            f"algorithm = {design.algorithm!r} has no such block; use one that does, like 'bmd'"
        )
    spec = specs[0]
    match kind:
        case "multiplier":
            return Multiplier(spec.field, stages)
        case "syndrome":
            return syndromes_for(spec)
        case "fia" if spec.has_known_roots or spec.strengths or spec.extended:
            raise InputError(
                "the FIA core takes no erasures, puncturing, RS extension or variable strength; "
                "drop those options, or use --block solver"
            )
        case "fia":
            return FIA(spec, min(hardware.multipliers or FIA.cells(spec), FIA.cells(spec)))
        case "solver":
            return solvers_for(spec, hardware, spec.beats)
        case "chien":
            return chien_for(spec)
        case "forney":
            return Forney(spec)
    return Corrector(framing_of(design), specs).buffer
