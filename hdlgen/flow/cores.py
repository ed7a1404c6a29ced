"""The gateware of a design."""

from amaranth.lib import wiring

from hdlgen.decoders.plan import Plan
from hdlgen.decoders.unique import PlanDecoder
from hdlgen.design import Design
from hdlgen.errors import InputError
from hdlgen.gateware.axis import Core
from hdlgen.gateware.chien import Chien
from hdlgen.gateware.decoder import Decoder
from hdlgen.gateware.encoder import Encoder
from hdlgen.gateware.fia import FIA
from hdlgen.gateware.forney import Forney
from hdlgen.gateware.multiplier import Multiplier
from hdlgen.gateware.syndrome import SyndromeUnit


def core(design: Design, kind: str) -> Core:
    """The "encoder" or the "decoder"."""
    plan = plan_of(design)
    return (
        Encoder(design.code, design.hardware)
        if kind == "encoder"
        else Decoder(plan, design.hardware)
    )


def block(design: Design, kind: str, stages: int) -> wiring.Component:
    """One part of the decoder. The multiplier gets a pipeline of so many `stages`."""
    plan, hardware = plan_of(design), design.hardware
    match kind:
        case "multiplier":
            return Multiplier(plan.field, stages)
        case "syndrome":
            return SyndromeUnit(plan, hardware.lanes)
        case "fia":
            return FIA(plan, min(hardware.multipliers or FIA.cells(plan), FIA.cells(plan)))
        case "chien":
            return Chien(plan, hardware.lanes)
    return Forney(plan)


def plan_of(design: Design) -> Plan:
    if not isinstance(design.decoder, PlanDecoder):
        raise InputError("no hardware")
    return design.decoder.plan
