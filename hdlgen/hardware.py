"""The [hardware] table."""

from dataclasses import dataclass
from typing import Literal

from hdlgen.errors import check_range

MAX_LANES = 256
MAX_MULTIPLIERS = 4096


@dataclass(frozen=True, kw_only=True)
class Hardware:
    lanes: int = 1
    solver: Literal["auto", "fia"] = "auto"
    multipliers: int | None = None

    def __post_init__(self) -> None:
        check_range("hardware.lanes", self.lanes, 1, MAX_LANES)
        if self.multipliers is not None:
            check_range("hardware.multipliers", self.multipliers, 1, MAX_MULTIPLIERS)
