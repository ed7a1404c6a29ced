"""Measures everything on docs/figures.md again, and rewrites the page. This takes hours.

Each result there stands between a comment that names its script, and one that says `end`.
"""

import re
import subprocess
import sys
from argparse import ArgumentParser
from pathlib import Path

HERE = Path(__file__).parent
PAGE = HERE.parent / "docs" / "figures.md"


def refresh(command: str) -> None:
    print(command, file=sys.stderr)
    script, *arguments = command.split()
    output = subprocess.check_output([sys.executable, HERE / script, *arguments], text=True)
    block = output if output.startswith("|") else f"```text\n{output}```\n"
    before, opening, rest = PAGE.read_text().partition(f"<!-- {command} -->\n")
    PAGE.write_text(before + opening + block + rest[rest.index("<!-- end -->") :])


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="run the commands that hold this text")
    only = parser.parse_args().only
    for command in re.findall(r"<!-- (\w+\.py.*) -->", PAGE.read_text()):
        if only in command:
            refresh(command)
