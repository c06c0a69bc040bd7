import json
import zipfile

import pytest

from bundle import build
from bundle.licences import gather_licences
from bundle.programs import BundleError


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def test_the_zip_holds_one_folder_with_a_launcher_for_windows(tmp_path):
    write(folder := tmp_path / "CareReach", {"python/python.exe": ""})
    build.add_launcher(folder)
    build.write_zip(folder, tmp_path / "made.zip")
    with zipfile.ZipFile(tmp_path / "made.zip") as made:
        assert "CareReach/python/launcher.py" in made.namelist()
        script = made.read("CareReach/CareReach.cmd")
    assert script.count(b"\n") == script.count(b"\r\n") > 0


def test_a_long_path_or_a_large_zip_is_refused(tmp_path, monkeypatch):
    write(tmp_path, {"long/" + "x" * 136: "", "large/file": "content"})
    with pytest.raises(BundleError, match="over 135 characters"):
        build.write_zip(tmp_path / "long", tmp_path / "made.zip")
    monkeypatch.setattr(build, "MOST_BYTES", 10)
    with pytest.raises(BundleError, match="must stay under"):
        build.write_zip(tmp_path / "large", tmp_path / "made.zip")


def test_a_missing_program_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(BundleError, match="needs the program micromamba"):
        build.build(tmp_path / "made.zip")


def test_every_package_is_listed_with_all_its_texts(tmp_path):
    runtime = {"name": "runtime", "version": "14", "license": "Own", "extracted_package_dir": str(tmp_path / "cached")}
    files = {
        "conda-meta/runtime.json": json.dumps(runtime),
        "cached/info/about.json": "{}",
        "cached/info/licenses/TERMS.txt": "runtime",
        "site/maps-1.dist-info/METADATA": "Name: maps\nVersion: 1\nLicense-Expression: MIT\n",
        "site/maps-1.dist-info/RECORD": "maps-1.dist-info/LICENSE,,\nmaps/fonts/LICENSE,,\n",
        "site/maps-1.dist-info/LICENSE": "own",
        "site/maps/fonts/LICENSE": "font",
        "site/bare-2.dist-info/METADATA": "Name: bare\nVersion: 2\nLicense: BSD\n",
    }
    write(tmp_path, files)
    gather_licences(tmp_path, tmp_path / "site", folder := tmp_path / "Licences")
    assert {path.read_text() for path in folder.glob("*/*")} == {"runtime", "own", "font"}
    listed = (folder / "List.txt").read_text().splitlines()[-3:]
    assert listed == ["bare 2: BSD  (comes with no text)", "maps 1: MIT", "runtime 14: Own"]
