"""Makes the pictures of docs/images/."""

import os
import shlex
from pathlib import Path

from hdlgen.cli import main as hdlgen

COMMANDS = (
    "curve hw/irs_255_239.toml --algorithm bmd --algorithm collaborative --channel burst "
    "--levels 0.014 0.017 0.02 0.024 0.028 0.034 0.04 0.05 0.06 "
    "--frames 100000 -o docs/images/collaborative.png",
    "curve hw/grs_16_4_list.toml --algorithm bmd --algorithm power --algorithm guruswami_sudan "
    "--levels 0.12 0.14 0.17 0.2 0.24 0.28 0.34 0.4 0.5 --frames 30000 -o docs/images/list.png",
    "curve hw/rs_15_7_soft.toml --algorithm bmd --algorithm koetter_vardy --channel awgn "
    "--levels 2 3 4 5 6 7 --frames 20000 -o docs/images/soft.png",
    "analyze hw/cyclic_85_65.toml --plot docs/images/analysis.png",
)


def main() -> None:
    os.chdir(Path(__file__).parents[1])
    for command in COMMANDS:
        print(f"$ hdlgen {command}", flush=True)
        if status := hdlgen(shlex.split(command)):
            raise SystemExit(status)


if __name__ == "__main__":
    main()
