"""Broadcast over a repaired tree as a simulator would, and count the rounds."""

from collections import defaultdict

import repaircert

plan = repaircert.select("ej", 12, [(3, 0), (0, -5), (-2, 6)], source=(1, 1))

children = defaultdict(list)
for node, parent in plan.parents().items():
    children[parent].append(node)

rounds, informed, senders = 0, 1, [plan.source]
while senders := [child for node in senders for child in children[node]]:
    rounds += 1
    informed += len(senders)

assert informed == plan.network.order - len(plan.faults)
assert rounds <= plan.depth_bound
print(f"{informed} nodes in {rounds} rounds, with {len(plan.edges)} new edges")
