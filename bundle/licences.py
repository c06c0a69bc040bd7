"""The licences of all that is in the zip, gathered in one folder with a list."""

import json
import re
import shutil
from collections.abc import Iterator
from importlib.metadata import Distribution, distributions
from pathlib import Path
from typing import NamedTuple

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_NOT_SHIPPED = {"ca-certificates", "packaging", "pip", "setuptools", "tk", "tzdata", "vc", "wheel"}
# Its wheel neither names a licence nor holds one. These facts are from its repository.
_UNSTATED = {"streamlit-folium": ("MIT, copyright Randy Zwitch", "https://github.com/randyzwitch/streamlit-folium")}
_HEADING = """\
The software that comes with CareReach, and its licences. The folder of the same name holds each one's texts.
Where a package comes with no text, its own page has it. That page also leads to the source code.
"""


class Package(NamedTuple):
    name: str
    version: str
    licence: str
    page: str
    texts: list[Path]
    has_own_text: bool  # and not only those of what it includes


def gather_licences(environment: Path, libraries: Path, folder: Path) -> None:
    packages = [*_conda_packages(environment), *map(_library, distributions(path=[str(libraries)]))]
    lines = [_HEADING]
    apache = next((package.texts for package in packages if package.name == "openssl"), [])
    folder.mkdir(parents=True)
    for package in sorted(packages, key=lambda package: package.name.lower()):
        if package.name == "carereach":
            continue
        if package.licence == "Apache-2.0" and not package.has_own_text:  # that text is the same for all who use it
            package = package._replace(texts=[*apache, *package.texts], has_own_text=bool(apache))
        for number, text in enumerate(package.texts, start=1):  # several may have one name
            (folder / package.name).mkdir(exist_ok=True)
            shutil.copyfile(text, folder / package.name / f"{number}-{text.name}{'' if text.suffix else '.txt'}")
        facts = (package.licence, package.page, "" if package.has_own_text else "(comes with no text)")
        lines.append(f"{package.name} {package.version}: {'  '.join(filter(None, facts))}")
    (folder / "List.txt").write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\r\n")


def _conda_packages(environment: Path) -> Iterator[Package]:
    for path in environment.glob("conda-meta/*.json"):
        record = json.loads(path.read_bytes())
        if record["name"] not in _NOT_SHIPPED:
            info = Path(record["extracted_package_dir"], "info")
            texts = sorted(file for file in (info / "licenses").rglob("*") if file.is_file())
            page = json.loads((info / "about.json").read_bytes()).get("home", "")
            yield Package(record["name"], record["version"], record["license"], page, texts, bool(texts))


def _library(library: Distribution) -> Package:
    def fields(name: str) -> list[str]:
        return library.metadata.get_all(name) or []

    classified = [line.rpartition(" :: ")[2] for line in fields("Classifier") if line.startswith("License ::")]
    named = [text for text in fields("License") if len(text) < 80]  # some put the whole text there
    licence = ", ".join(fields("License-Expression") or classified or named)
    pages = sorted(fields("Project-URL"), key=lambda line: not line.lower().startswith(("home", "source", "repo")))
    page = next(iter(fields("Home-page") + pages), "").rpartition(" ")[2]
    if not licence:
        licence, page = _UNSTATED.get(library.name, ("not stated", page))
    texts = [
        Path(str(file.locate()))
        for file in library.files or ()
        if file.suffix not in (".py", ".pyi") and (_LICENCE_FILE.search(file.name) or "licenses" in file.parts)
    ]
    return Package(
        library.name, library.version, licence, page, texts, any(".dist-info" in str(text) for text in texts)
    )
