"""Render the stored notebooks to static HTML: `python -m tools.build_site [FOLDER]`."""

import re
import sys
from pathlib import Path

import nbformat
from nbconvert import HTMLExporter

from toolkit.lab.course import FIRST_LAB, FOLDERS, course_folder

NOTEBOOK_LINK = re.compile(r"(\]\((?!https?:)[^)\s]+)\.ipynb")
INDEX = """<!doctype html>
<meta charset="utf-8">
<title>OLG Toolkit</title>
<meta http-equiv="refresh" content="0; url={page}">
<a href="{page}">Start here</a>
"""
COLUMN = "<style>main { max-width: 1000px; margin: auto; }</style></head>"


def render(path: Path, exporter: HTMLExporter) -> str:
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = NOTEBOOK_LINK.sub(r"\1.html", cell.source)
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                titles = re.findall(r'title(?:=|\(\s*)f?"([^"{]+)"', cell.source)
                output.metadata.setdefault("image/png", {})["alt"] = " ".join(titles) or "A figure"
    title = notebook.cells[0].source.partition("\n")[0].lstrip("# ")
    page, _ = exporter.from_notebook_node(notebook, {"metadata": {"name": title}})
    return page.replace("</head>", COLUMN, 1)


def build(site: Path) -> None:
    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True)
    for folder in FOLDERS:
        (site / folder).mkdir(parents=True, exist_ok=True)
        for path in sorted((course_folder() / folder).glob("*.ipynb")):
            (site / folder / f"{path.stem}.html").write_text(
                render(path, exporter), encoding="utf-8"
            )
    (site / "index.html").write_text(INDEX.format(page=FIRST_LAB.replace(".ipynb", ".html")))


if __name__ == "__main__":
    destination = Path(sys.argv[1] if len(sys.argv) > 1 else "site")
    build(destination)
    print(f"Open {destination / 'index.html'}")
