"""The part of `loss.py` that runs in pelicun's Python: from a file of demands to repair costs.

It takes that file and the number of realizations, and prints the cost of each.
"""

import io
import sys

import pandas as pd
from pelicun.assessment import Assessment

STORIES = 3
# A component's location is its story. pelicun gives it the motion of the floor that it stands on,
# or with an offset of 1, as for a ceiling, that of the floor above.
COMPONENTS = """\
ID,Units,Location,Direction,Theta_0
partition,ea,1--3,1,20
ceiling,ea,1--3,1,10
shelf,ea,1--3,1,8
"""
FRAGILITIES = """\
ID,Demand-Type,Demand-Unit,Demand-Offset,Demand-Directional,\
LS1-Family,LS1-Theta_0,LS1-Theta_1,LS2-Family,LS2-Theta_0,LS2-Theta_1
partition,Peak Interstory Drift Ratio,rad,0,1,lognormal,0.005,0.4,lognormal,0.015,0.4
ceiling,Peak Floor Acceleration,g,1,1,lognormal,0.6,0.4,lognormal,1.2,0.4
shelf,Peak Floor Velocity,mps,0,1,lognormal,0.7,0.5,,,
"""
COSTS = """\
ID,Quantity-Unit,DV-Unit,DS1-Theta_0,DS2-Theta_0
partition-Cost,1 EA,USD_2011,1500,6000
ceiling-Cost,1 EA,USD_2011,2000,9000
shelf-Cost,1 EA,USD_2011,800,
"""


def table(text):
    return pd.read_csv(io.StringIO(text), index_col=0)


def repair_costs(demands, realizations):
    assessment = Assessment({"PrintLog": False, "Seed": 1})
    assessment.stories = STORIES
    assessment.demand.load_sample(str(demands))
    assessment.demand.calibrate_model({"ALL": {"DistributionFamily": "lognormal"}})
    assessment.demand.generate_sample({"SampleSize": realizations})
    components = table(COMPONENTS).astype({"Direction": str})
    assessment.asset.load_cmp_model({"marginals": components})
    assessment.asset.generate_cmp_sample()
    assessment.damage.load_model_parameters([table(FRAGILITIES)], set(components.index))
    assessment.damage.calculate()
    assessment.loss.decision_variables = ("Cost",)
    assessment.loss.add_loss_map(loss_map_policy="fill")
    assessment.loss.load_model_parameters([table(COSTS)])
    assessment.loss.calculate()
    totals, _ = assessment.loss.aggregate_losses(future=True)
    return totals["repair_cost"].squeeze()


if __name__ == "__main__":
    print(*repair_costs(sys.argv[1], int(sys.argv[2])))
