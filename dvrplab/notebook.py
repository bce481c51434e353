"""Pieces of a result's display in a notebook.

A display has no script, style sheet or id, so it cannot disturb the notebook or another display.
Text takes the notebook's own colour, light or dark. Each function escapes the text it is given.
"""

from collections.abc import Iterable, Sequence
from html import escape

WIDTH = 640  # of a chart, in pixels
_CELL = "padding:2px 12px 2px 0;vertical-align:top;background:none"


def display(title: str, *parts: str) -> str:
    """Put a title over parts that are already markup."""
    # The classes keep MathJax from taking the text between two dollar signs for a formula.
    return (
        '<div class="tex2jax_ignore mathjax_ignore" style="max-width:960px;line-height:1.4">'
        f'<p style="margin:6px 0;font-weight:600">{escape(title)}</p>{"".join(parts)}</div>'
    )


def paragraphs(sentences: Iterable[str]) -> str:
    return "".join(f'<p style="margin:6px 0">{escape(text)}</p>' for text in sentences)


def side_by_side(*parts: str) -> str:
    boxes = "".join(f'<div style="flex:1 1 300px;min-width:0">{part}</div>' for part in parts)
    return f'<div style="display:flex;flex-wrap:wrap;gap:8px 24px">{boxes}</div>'


def table(rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> str:
    """Under a header, all columns but the first hold figures."""

    def row(cells: Sequence[str], tag: str) -> str:
        figures = "text-align:right;white-space:nowrap" if header else "text-align:left"
        styles = ["text-align:left;white-space:nowrap", *[figures] * (len(cells) - 1)]
        pairs = zip(cells, styles, strict=True)
        made = "".join(f'<{tag} style="{_CELL};{s}">{escape(cell)}</{tag}>' for cell, s in pairs)
        return f"<tr>{made}</tr>"

    lines = (row(header, "th") if header else "") + "".join(row(cells, "td") for cells in rows)
    style = "margin:6px 0;border-collapse:collapse;table-layout:auto"
    return f'<div style="overflow-x:auto"><table style="{style}">{lines}</table></div>'


def picture(description: str, width: float, height: float, shapes: Iterable[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{escape(description)}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" width="{width:.0f}" font-size="12" '
        f'style="max-width:100%;height:auto" stroke-linejoin="round">{"".join(shapes)}</svg>'
    )


def line(points: Iterable[Sequence[float]], colour: str, width: float = 1.5) -> str:
    spelt = " ".join(f"{x:.0f},{y:.0f}" for x, y in points)
    return f'<polyline points="{spelt}" fill="none" stroke="{colour}" stroke-width="{width:g}"/>'


def dots(points: Iterable[Sequence[float]], colour: str, size: float, cap: str = "round") -> str:
    """One path of strokes without length is far shorter than a circle for each point."""
    spelt = "".join(f"M{x:.0f} {y:.0f}h0" for x, y in points)
    style = f'stroke="{colour}" stroke-width="{size:g}" stroke-linecap="{cap}"'
    return f'<path d="{spelt}" {style}/>' if spelt else ""


def label(text: str, x: float, y: float, anchor: str = "start") -> str:
    place = f'x="{x:.0f}" y="{y + 4:.0f}" text-anchor="{anchor}"'
    return f'<text {place} fill="currentColor">{escape(text)}</text>'
