"""A scene as a file. SVG needs no extra; matplotlib paints PDF and PNG."""

from pathlib import Path

from repaircert.figures.scene import Disc, Line, Scene, Text
from repaircert.figures.svg import to_svg
from repaircert.model.errors import InputError, require
from repaircert.selectors.files import replacing, write_text
from repaircert.terminal import printable

_DPI = 300
_MOST_PIXELS = 6000  # Along one side.


def save(scene: Scene, title: str, path: Path) -> None:
    kind = path.suffix.lower()[1:]
    if kind == "svg":
        write_text(path, to_svg(scene, title))
    elif kind in ("pdf", "png"):
        require("matplotlib", "draw", f"a {kind.upper()} picture")
        with replacing(path) as scratch:
            _paint(scene, printable(title), scratch, kind)
    else:
        raise InputError(f"cannot tell the format of {path}: end its name in .svg, .pdf or .png")


def _paint(scene: Scene, title: str, path: Path, kind: str) -> None:
    from matplotlib import font_manager, patches, style
    from matplotlib.figure import Figure

    installed = font_manager.get_font_names()
    fonts = [name for name in ("Arial", "Liberation Sans", "DejaVu Sans") if name in installed]
    # Publishers refuse matplotlib's default Type 3 fonts. A dollar in a table's name is not mathematics.
    settings = {"font.family": fonts, "pdf.fonttype": 42, "text.parse_math": False}
    with style.context(["default", settings, {"lines.scale_dashes": False}]):
        size, marks = scene.page()
        figure = Figure((size.real / 72, size.imag / 72))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, size.real), ylim=(size.imag, 0))
        axes.set_axis_off()
        for mark in marks:
            if isinstance(mark, Text):
                axes.text(
                    mark.baseline.real,
                    mark.baseline.imag,
                    printable(mark.text),
                    size=mark.size,
                    color=mark.colour,
                    ha="center" if mark.centred else "left",
                    weight="bold" if mark.bold else "normal",
                )
                continue
            ink = mark.ink
            shape: patches.Patch
            match mark:
                case Line():
                    shape = patches.Polygon([(c.real, c.imag) for c in mark.corners], closed=bool(ink.fill))
                case Disc():
                    shape = patches.Circle((mark.at.real, mark.at.imag), mark.radius)
            shape.set(
                facecolor=ink.fill or "none",
                edgecolor=ink.stroke or "none",
                linewidth=ink.width,
                linestyle=(0, ink.dashes) if ink.dashed else "solid",
                capstyle="round",
                joinstyle="round",
                snap=False,
            )
            axes.add_artist(shape)
        dpi = min(_DPI, 72 * _MOST_PIXELS / max(size.real, size.imag))
        undated = {"CreationDate": None} if kind == "pdf" else {}
        figure.savefig(path, format=kind, dpi=dpi, metadata={"Title": title, **undated})
