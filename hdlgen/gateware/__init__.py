"""Amaranth components: the cores, and the blocks that they are made of."""

import warnings

from amaranth.hdl import UnusedElaboratable

from hdlgen.gateware.chien import Chien
from hdlgen.gateware.decoder import Decoder
from hdlgen.gateware.encoder import Encoder
from hdlgen.gateware.fia import FIA
from hdlgen.gateware.folded import FoldedSolver
from hdlgen.gateware.forney import Forney
from hdlgen.gateware.multiplier import Multiplier
from hdlgen.gateware.queue import Queue
from hdlgen.gateware.syndrome import SyndromeUnit

__all__ = [
    "FIA",
    "Chien",
    "Decoder",
    "Encoder",
    "FoldedSolver",
    "Forney",
    "Multiplier",
    "Queue",
    "SyndromeUnit",
]

# A component is often made only to read its ports and its timing.
warnings.filterwarnings("ignore", r"<hdlgen\.gateware\.", UnusedElaboratable)
