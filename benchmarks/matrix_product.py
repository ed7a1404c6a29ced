"""The size and speed of matrix-product decoders on the ECP5: at line rate, and with lists."""

from argparse import ArgumentParser
from pathlib import Path

import hdlgen
from hdlgen.flow.synthesis import synthesize

HW = Path(__file__).parents[1] / "hw"
NAMES = ["matrix_product_30_21", "matrix_product_30_14"]

if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=NAMES, help="designs in hw/")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    arguments = parser.parse_args()
    print("design                radius   LUTs    FFs  RAMs    MHz  clocks a frame")
    for name in arguments.names:
        design = hdlgen.load(HW / f"{name}.toml")
        report = synthesize(design, seeds=arguments.seeds)
        print(
            f"{name:22}{design.radius:6}{report['luts']:7}{report['flip_flops']:7}"
            f"{report['rams']:6}{report['mhz']:7}{report['cycles_per_frame']:16}"
        )
