"""Her title, district, organisation and logo, at the head of a page."""

from functools import lru_cache
from io import BytesIO

from PIL import Image

from dashboard.exports.documents.blocks import Title
from dashboard.exports.graphics.canvas import Box, Canvas
from dashboard.views.described_plan import DescribedPlan
from geodata.language.messages import join

_LOGO_HEIGHT, _LOGO_WIDTH = 44, 120


def title_block(described: DescribedPlan, text: str, above: str, below: str = "") -> Title:
    """Her title is named too, unless it is the `text` already."""
    report = described.scenario.report
    owner = join(" · ", [report.organisation, report.district, "" if text == report.title else report.title])
    return Title(text, above, below, owner, described.logo)


@lru_cache(maxsize=2)
def _picture(logo: bytes) -> Image.Image:
    return Image.open(BytesIO(logo)).convert("RGB")


def logo_size(logo: bytes) -> tuple[float, float]:
    """In points. Nothing without a logo."""
    if not logo:
        return 0, 0
    width, height = _picture(logo).size
    scale = min(_LOGO_WIDTH / width, _LOGO_HEIGHT / height)
    return scale * width, scale * height


def draw_logo(canvas: Canvas, box: Box, logo: bytes) -> None:
    """In the top right corner of `box`."""
    if logo:
        width, height = logo_size(logo)
        corner = Box(box.right - width, box.top, width, height)
        canvas.image(_picture(logo), corner, corner)
