"""Figures as a notebook shows them."""

import base64
import re

_GAP = 12


def data_uri(svg: str) -> str:
    """As an image, an SVG keeps its ids to itself, and survives the viewers that strip inline SVG."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"


def side_by_side(figures: list[str]) -> str:
    """Each at one pixel to its unit, so that their type has the same size."""
    images, left, bottom = [], 0, 0
    for svg in figures:
        width, height = (round(float(side)) for side in re.findall(r'viewBox="0 0 ([\d.]+) ([\d.]+)"', svg)[0])
        images.append(f'<image x="{left}" width="{width}" height="{height}" href="{data_uri(svg)}"/>')
        left, bottom = left + width + _GAP, max(bottom, height)
    size = f'width="{left - _GAP}" height="{bottom}" viewBox="0 0 {left - _GAP} {bottom}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{"".join(images)}</svg>'
