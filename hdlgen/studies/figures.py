"""What the pictures share."""

from io import BytesIO

from matplotlib import rc_context
from matplotlib.figure import Figure

FORMATS = ("png", "svg")


def render(figure: Figure, kind: str) -> bytes:
    """The figure as a file of that `kind`, with no date or random name, so that it repeats."""
    file = BytesIO()
    with rc_context({"svg.hashsalt": "hdlgen", "svg.fonttype": "none"}):
        figure.savefig(file, format=kind, dpi=110, metadata={"Date": None})
    return file.getvalue()
