"""Amaranth components: the cores, and the blocks that they are made of."""

import warnings

from amaranth.hdl import UnusedElaboratable

# A component is often made only to read its ports and its timing.
warnings.filterwarnings("ignore", r"<hdlgen\.gateware\.", UnusedElaboratable)
