"""How a report on the paper opens: its plain result, and what a reader must know first."""

from repaircert.checks.audit.result import AuditResult, Status

BASIS = (
    "The paper defines none of its trees, so ours are reconstructions (see model/trees). Each claim is "
    "judged under the most favourable reading that we found, and states it. The author's scripts were not "
    "examined.",
    "All our trees are sector trees. The rays from the source, along the directions d0, d1, ..., cut the "
    "ball into four or six sectors, and a ray node's parent is the node before it on its ray. Each sector i "
    "has a flag: all its nodes take as parent the step back along d(i) (flag 0), or all along d(i+1) "
    "(flag 1). That gives 16 Gaussian and 64 EJ trees. The paper's Definition 1 allows other trees too, "
    "and those were not tried.",
)
GLOSSARY = {
    "piece": "A component of the tree less its faults, other than the source's. c counts the source's too.",
    "tooth": "A straight path of the tree inside a sector. It hangs on a node of a ray.",
    "outside end, entry": "The ends of an edge written outside -> entry. The entry is in the piece.",
    "value": "The outside end's depth, plus 1, plus the entry's eccentricity in its piece (Definition 2).",
    "pinwheel": "The sector tree whose flags are all 0. The tables named after it are ours.",
    "printed, corrected": "The paper's tables as we read them, and the same with our changes.",
    "reachable": "Some placement of the faults selects the row.",
    "wrapped": "Each end of each edge lands in the ball.",
    "non-blocking": "Each edge is a link from a healthy, connected node into a piece that is still detached.",
    "exact count": "Each piece gets exactly one edge.",
    "depth, components": "The repaired tree's depth, and c, are within the row's bounds.",
}


def headline(result: AuditResult) -> str:
    """One line, for an audit of the whole paper."""
    bounds = [result[f"theorem-{number}/bound"].verdict for number in (1, 2)]
    stand = "hold" if set(bounds) == {Status.PROVED} else f"are {' and '.join(bounds)}"
    rows = [claim.verdict for claim in result.leaves if claim.row]
    wrong = f"{rows.count(Status.REFUTED)} of the {len(rows)} printed rows need changes"
    return f"The bounds of Theorems 1 and 2 {stand}. {wrong}, and {rows.count(Status.PROVED)} are proved."


def changes(result: AuditResult) -> str:
    rows = [claim for claim in result.leaves if claim.row]
    wrong = [
        f"'{claim.row[1]}' (Table {claim.id.partition('/')[0].removeprefix('table-')})"
        for claim in rows
        if claim.row and claim.verdict is Status.REFUTED
    ]
    mended = sum(claim.corrected is Status.PROVED for claim in rows)
    return (
        f"The rows to change: {', '.join(wrong) or 'none'}. With the corrections below, {mended} of the "
        f"{len(rows)} rows are proved for every size. The refuted claims come down to these points:"
    )
