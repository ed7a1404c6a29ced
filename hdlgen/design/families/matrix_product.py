"""Matrix-product codes of nested Reed-Solomon codes."""

from hdlgen.bounds.distance import distance_by_supports, minimum_distance
from hdlgen.bounds.matrix_product import matrix_product_bound
from hdlgen.codes.matrix_product import MatrixProductCode
from hdlgen.decoders.matrix_product import BoundedDecoder, list_decoder
from hdlgen.design.families import Family


def _distance(code: MatrixProductCode) -> int | None:
    if code.is_constant:
        return matrix_product_bound(code).value
    return minimum_distance(code) or distance_by_supports(code)


FAMILY = Family(
    code=MatrixProductCode,
    bounds=lambda code: [matrix_product_bound(code)],
    algorithms={"bmd": BoundedDecoder, "list": list_decoder},
    auto=lambda code, erasures: "bmd",
    distance=_distance,
)
