"""From releasing a slider to the new picture, timed inside a real browser on real JupyterLab.

Set LABS to some lab numbers ("04 05") to time only those.
"""

import os
import shutil
import statistics
import sys
from collections.abc import Iterator

from playwright.sync_api import Locator, Page, sync_playwright

from toolkit.lab.course import course_folder
from tools import drive_lab

PANELS = ".jp-OutputArea .widget-vbox:has(img):has(.noUi-handle):not(:has(button))"
START_CLOCK = """panel => {
    window.delay = null;
    document.addEventListener('mouseup', () => {
        const released = performance.now();
        const stop = () => { window.delay = performance.now() - released; };
        panel.querySelector('img').addEventListener('load', stop, {once: true});
    }, {once: true, capture: true});
}"""


def delays(page: Page, panel: Locator) -> Iterator[float]:
    """Drag the panel's first slider a little away from where it starts and back, three times."""
    handle = panel.locator(".noUi-handle").first
    handle.scroll_into_view_if_needed()
    track = panel.locator(".noUi-base").first.bounding_box()
    outward = 1 if handle.bounding_box()["x"] < track["x"] + 0.7 * track["width"] else -1
    for direction in (outward, -outward) * 3:
        page.wait_for_timeout(400)
        knob = handle.bounding_box()
        x, y = knob["x"] + knob["width"] / 2, knob["y"] + knob["height"] / 2
        panel.evaluate(START_CLOCK)
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 0.25 * direction * track["width"], y)
        page.mouse.up()
        page.wait_for_function("() => window.delay !== null", polling=250)
        yield page.evaluate("window.delay")


def run() -> Iterator[str]:
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
    if not chromium:
        yield "skipped: put chromium on PATH or set CHROMIUM"
        return
    root, labs = course_folder(), os.environ.get("LABS", "").split() or [""]
    for path in sorted(p for lab in labs for p in root.glob(f"notebooks/{lab}*.ipynb")):
        with (
            drive_lab.jupyterlab(sys.executable, root, 120) as (url, token),
            sync_playwright() as playwright,
            playwright.chromium.launch(
                executable_path=chromium, args=drive_lab.CHROMIUM_FLAGS
            ) as browser,
        ):
            page = browser.new_page(viewport={"width": 1400, "height": 1100})
            page.goto(f"{url}/lab/tree/notebooks/{path.name}?token={token}")
            drive_lab.run_all(page, 300)
            drive_lab.settle(page)
            medians = [
                statistics.median(delays(page, panel)) for panel in page.locator(PANELS).all()
            ]
        yield f"{path.stem}: " + (
            ", ".join(f"{median:.0f} ms" for median in medians) or "buttons only"
        )
