"""From a list of dead chips to a checked plan, a routing file and a picture, in the current folder.

The machine is a 48 by 48 hexagonal torus. Its list is drawn at random: 1% of the chips, and as many links.
"""

import json
from pathlib import Path

import repaircert

plan = repaircert.repair("hex-torus", (48, 48), faults_file=Path(__file__).with_name("dead-chips.csv"))
Path("plan.json").write_text(json.dumps(plan.to_dict()))
plan.write("routes.csv")
plan.draw("plan.svg")

# Whoever gets plan.json can judge it without trusting the search that found it.
result = repaircert.check("plan.json")
print(
    f"{result.verdict}: {len(plan.edges)} new edges, depth {result.depth}, diameter {plan.network.diameter}"
)
