"""Her logo, from its file or as pins, tabs and projects keep it: inside the settings."""

import base64
from io import BytesIO

from PIL import Image, ImageOps

from geodata.errors import InputError
from geodata.language.messages import tr
from planning.contract.field_settings import EMBEDDED, ReportSettings

_MOST_BYTES, _MOST_PIXELS = 20_000_000, 50_000_000
_KEPT_PIXELS = (600, 300)  # sharp at the size that it is printed


def logo_png(report: ReportSettings) -> bytes:
    """Empty if there is no logo."""
    if file := report.logo_file:
        try:
            if file.exists() and not file.is_file():
                raise InputError(tr("The logo {file} is not a file. Give a PNG or JPEG picture.", file=str(file)))
            with file.open("rb") as stream:
                return small_png(stream.read(_MOST_BYTES + 1), file.name)
        except OSError as fault:
            words = tr("Cannot read the logo {file}: {why}. Check its path.", file=str(file), why=fault.strerror)
            raise InputError(words) from fault
    if not report.logo:
        return b""
    try:
        return small_png(base64.b64decode(report.logo.removeprefix(EMBEDDED)), "logo.png")
    except ValueError as fault:
        raise InputError(tr("The logo is damaged. Load it again.")) from fault


def embedded(png: bytes) -> str:
    return EMBEDDED + base64.b64encode(png).decode()


def with_own_logo(report: ReportSettings) -> ReportSettings:
    """Settings that no longer depend on her file."""
    return report.model_copy(update={"logo": embedded(logo_png(report))}) if report.logo_file else report


def small_png(content: bytes, name: str) -> bytes:
    """A PNG or JPEG picture as a small PNG on white."""
    too_large = InputError(
        tr("The logo {file} is too large. Give a picture of under 20 MB and 50 megapixels.", file=name)
    )
    if len(content) > _MOST_BYTES:
        raise too_large
    try:
        with Image.open(BytesIO(content), formats=("PNG", "JPEG")) as given:
            if given.width * given.height > _MOST_PIXELS:
                raise too_large
            picture = (ImageOps.exif_transpose(given) or given).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError) as fault:
        raise InputError(
            tr("The logo {file} is not a whole PNG or JPEG picture. Save it as one.", file=name)
        ) from fault
    picture.thumbnail(_KEPT_PIXELS)
    small = BytesIO()
    Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB").save(small, "png")
    return small.getvalue()
