"""The errata as a LaTeX note. It needs only the packages that come with LaTeX."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from repaircert.checks.audit.result import AuditResult, Cause
from repaircert.report import opening
from repaircert.report.notation import latex
from repaircert.selectors.files import write_text

_PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage{amsmath}
\setlength{\oddsidemargin}{-4mm}
\setlength{\textwidth}{167mm}
\setlength{\topmargin}{-19mm}
\setlength{\textheight}{255mm}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt plus 1pt}
\setlength{\emergencystretch}{3em}
\newcommand{\heading}[1]{\par\medskip{\large\bfseries #1}\par\nopagebreak}
\begin{document}"""


def _causes(causes: Sequence[Cause], mark: str) -> Iterator[str]:
    for number, cause in enumerate(causes, 1):
        yield rf"{{\bfseries\boldmath {mark}{number}. {latex(cause.says)}}}"
        for label, text in opening.facts(cause):
            yield rf"\newline\emph{{{label}.}} {latex(text)}"
        yield ""


def _lines(result: AuditResult) -> Iterator[str]:
    yield _PREAMBLE
    yield rf"\begin{{center}}\Large\bfseries Errata for {latex(result.subject)}\end{{center}}"
    yield from (latex(opening.headline(result)), latex(opening.outlook(result)), latex(opening.FIX_VERDICTS))
    yield from ("", r"\heading{Errors, in order of harm}", *_causes(result.causes or (), ""))
    yield from (r"\heading{What the paper leaves open}", *_causes(result.gaps, opening.GAP))
    yield from (r"\heading{Method}", latex(opening.METHOD), latex(opening.UNSEEN))
    yield r"The command \texttt{repaircert audit -{}-latex FILE} recomputes this note."
    yield from (r"\end{document}", "")


def render_latex(result: AuditResult) -> str:
    """It needs an audit of the whole paper."""
    return "\n".join(_lines(result))


def write_latex(result: AuditResult, path: Path | str) -> None:
    write_text(Path(path), render_latex(result))
