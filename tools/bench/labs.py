"""Each lab's running time and peak memory, in a fresh interpreter that draws every figure."""

import tempfile
from collections.abc import Iterator

import nbformat

from toolkit.lab.course import course_folder
from tools.bench.timing import in_fresh_process

PRELUDE = """
import io, os, ipykernel.kernelapp, matplotlib.pyplot as plt
from IPython.display import display
os.chdir({folder!r})
plt.show = lambda: (plt.savefig(io.BytesIO(), bbox_inches="tight"), plt.close("all"))
"""


def run() -> Iterator[str]:
    for path in sorted(course_folder().glob("notebooks/*.ipynb")):
        cells = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        with tempfile.TemporaryDirectory() as folder:
            seconds, megabytes = in_fresh_process(
                "\n".join([PRELUDE.format(folder=folder), *cells])
            )
        yield f"{path.stem}: {seconds:.1f} s, {megabytes:.0f} MB"
