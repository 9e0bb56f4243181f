"""Build toolkit/data/world_calibration.json: `python -m tools.data.world_calibration`.

It starts from the bundled UN tables and the paper's stated parameters, and downloads nothing.
"""

import json

import numpy as np

from toolkit import world
from toolkit.world import calibration, projections
from toolkit.world.economy import REGIONS, stated_region
from tools.data.sources import DATA

FITTED = (
    "time_preference",
    "later_time_preference",
    "initial_wealth",
    "past_earnings",
    "skill_wealth_ratio",
    "asset_profile",
)


def main() -> None:
    adjustments = {name: calibration.fit_demography(name) for name in REGIONS}
    demography = projections.as_dataset(projections.paper_rates(adjustments), "refitted")
    stated = world.Economy(regions=[stated_region(name) for name in REGIONS])
    regions = {
        region.name: {
            n: np.round(v, 6).tolist() for n in FITTED if (v := getattr(region, n)) is not None
        }
        for region in world.calibrate(stated, demography, refit_profiles=True).regions
    }
    text = json.dumps({"regions": regions, "demography": adjustments}, indent=1)
    (DATA / "world_calibration.json").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
