"""In the invented district, the village Island is on a road that joins no other."""

import zipfile

import pyogrio
import pytest

from dashboard.exports.formats import export
from dashboard.exports.subject import Subject
from tests.dashboard.exports.district import described_in
from tests.dashboard.exports.readers import pdf_pages


def text_of(path):
    if path.suffix == ".pdf":
        return pdf_pages(path)[0]
    if path.suffix == ".gpkg":
        return " ".join(pyogrio.read_dataframe(path, layer="table_about")["Detail"])
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return " ".join(archive.read(name).decode(errors="ignore") for name in archive.namelist())
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("suffix", "kind"),
    [
        *((".pdf", kind) for kind in ("map", "sheets")),
        *((suffix, None) for suffix in (".docx", ".html", ".xlsx", ".zip", ".gpkg", ".geojson", ".gpx", ".kml")),
    ],
)
def test_every_file_holds_the_finding(district, tmp_path, suffix, kind):
    described, path = described_in(district, "doctors"), tmp_path / f"plan{suffix}"
    finding = next(each for each in described.cautions if each.kind == "road_islands")
    warnings = export(Subject(described), path, kind=kind)
    assert f"Check the data: {finding.message}" in warnings
    assert finding.message.partition("(")[0] in text_of(path)


def test_villages_that_are_passed_over_are_in_the_layer_of_those_not_reached(district, written):
    rows = pyogrio.read_dataframe(written(described_in(district, "clinics"), "plan.gpkg"), layer="not_reached")
    assert len(rows) == len(described_in(district, "clinics").evaluation.unserved) > 0
