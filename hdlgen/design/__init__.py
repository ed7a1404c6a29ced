"""From a design file or a preset to a code, its decoder and the hardware options."""

from hdlgen.decoders.decoder import Decoded
from hdlgen.design.design import Design, load

__all__ = ["Decoded", "Design", "load"]
