"""Figures as a notebook shows them."""

import base64
import re

_HEIGHT = 300
_GAP = 12


def data_uri(svg: str) -> str:
    """As an image, an SVG keeps its ids to itself, and survives the viewers that strip inline SVG."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"


def side_by_side(figures: list[str]) -> str:
    images, left = [], 0
    for svg in figures:
        width, height = map(float, re.findall(r'viewBox="0 0 ([\d.]+) ([\d.]+)"', svg)[0])
        scaled = round(_HEIGHT * width / height)
        images.append(f'<image x="{left}" width="{scaled}" height="{_HEIGHT}" href="{data_uri(svg)}"/>')
        left += scaled + _GAP
    size = f'width="{left - _GAP}" height="{_HEIGHT}" viewBox="0 0 {left - _GAP} {_HEIGHT}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{"".join(images)}</svg>'
