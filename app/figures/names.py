"""How a picture writes numbers and nodes."""

from dataclasses import dataclass

from repaircert.model.network import Network
from repaircert.model.points import Node
from repaircert.selectors.plan import shifted

SHORT = 9  # Characters of a name that fits between two nodes.


@dataclass(frozen=True)
class Names:
    """The source is drawn at (0, 0), but nodes are named by their true addresses."""

    network: Network
    source: Node = (0, 0)

    def number(self, value: int) -> str:
        """It is written from a large n if it is close to that: k−1."""
        n, letter = self.network.diameter, self.network.family.letter
        gap = value - n if value > 0 else value + n
        if n < 1000 or abs(gap) >= 100:
            return str(value).replace("-", "−")
        return f"{'-' * (value < 0)}{letter}{f'{gap:+}' if gap else ''}".replace("-", "−")

    def node(self, node: Node) -> str:
        x, y = shifted(self.network, node, self.source) if node in self.network else node
        return f"({self.number(x)},{self.number(y)})"

    def fault(self, number: int, node: Node) -> str:
        """A name that is always short."""
        return self.node(node) if len(self.node(node)) <= SHORT else f"f{number}"
