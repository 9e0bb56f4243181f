"""A world of aging economies that share one capital market, from 2013 on.

After Benzell, Goryunov, Kazakova, Kotlikoff, LaGarda, Nesterova and Zubarev (2015), NBER working
paper 21269: six regions, 91 ages, two skills and 300 years. docs/world.md has the equations.
"""

from toolkit.world.calibration import calibrate
from toolkit.world.economy import Economy, Region, region
from toolkit.world.ledger import life_cycles
from toolkit.world.projections import demographics, population
from toolkit.world.reforms import Reform
from toolkit.world.single import household_plan
from toolkit.world.transition import baseline, scenario
from toolkit.world.welfare import welfare_change

__all__ = [
    "Economy",
    "Reform",
    "Region",
    "baseline",
    "calibrate",
    "demographics",
    "household_plan",
    "life_cycles",
    "population",
    "region",
    "scenario",
    "welfare_change",
]
