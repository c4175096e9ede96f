"""Users' text on its way out."""


def printable(text: str) -> str:
    """On one line, with each control character as its escape."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
