"""The interactive map, with the report below it, as one HTML file that needs no internet."""

import base64
import html
from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib.resources import files
from io import BytesIO
from pathlib import Path

import folium
import numpy as np
import shapely

from dashboard.exports import wording
from dashboard.exports.documents.blocks import Block, Figures, Grid, Heading, NewPage, Paragraph, Picture, Title
from dashboard.exports.documents.report import Report
from dashboard.exports.graphics.canvas import Canvas
from dashboard.exports.graphics.fonts import Fonts
from dashboard.exports.subject import Subject
from dashboard.exports.text import language_tag
from dashboard.live_map.leaflet import Script, standalone_map
from dashboard.live_map.payload import plan_payload, script_json
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.logo import embedded
from dashboard.views.scene import Scene, scene_of
from geodata.language.messages import tr
from geodata.longitudes import Points, middle_meridian, unwrapped

_View = tuple[str, object, list[float]]  # its words, what the map draws, and the bounds of its teams
_MOST_BYTES = 2_800_000  # other days, weeks or teams are added only while the file stays small enough to e-mail
_MOST_ROUTE_POINTS = 110_000
_BENDS = (1 / 25_000, 1 / 10_000, 1 / 5000, 1 / 2500, 1 / 1000)  # of the area's width
_MOST_OPTIONS = 60
_CHART_WIDTH = 500
_OPEN_ROWS = 25  # a longer table scrolls


def write_page(subject: Subject, path: Path, fonts: Fonts) -> None:
    report, figure, panels = Report(subject, on_screen=True), folium.Figure(), subject.panels
    maps = []
    for title, described in panels.items():
        canvas = standalone_map(_light_scene(described)).add_to(figure)
        Script(f"joinPage(MAP, {script_json(subject.bounds)});", canvas.get_name()).add_to(canvas)
        caption = f"<figcaption dir=auto>{_escaped(title)}</figcaption>" if len(panels) > 1 else ""
        maps.append(f'<figure>{caption}<div class="map"><div id="{canvas.get_name()}"></div></div></figure>')
    figure.render()  # gathers the maps' scripts. Users' words go round it, because it reads them as templates.
    opening = list(report.opening())
    above = [block for block in opening if not isinstance(block, Paragraph) or block.tone == "warning"]
    style, script = (files(__package__).joinpath(f"web_page.{kind}").read_text("utf-8") for kind in ("css", "js"))
    no_script = tr("The map needs JavaScript. Save this file and open it in a web browser.")
    made = tr("Made on {day} with {program}.", day=wording.today(), program=wording.maker())
    parts = [
        f'<!DOCTYPE html>\n<html lang="{language_tag()}"><head><meta charset="utf-8">'
        f"<title>{_escaped(wording.title(subject))}</title>",
        f'<link rel="icon" href="data:,">{figure.header.render()}<style>{style}</style></head><body><header>',
        *_html(above, fonts),
        '</header><div class="maps">',
        *maps,
        f'</div><p class="note">{_escaped(wording.map_note(subject))}</p>',
        f"<noscript>{_escaped(no_script)}</noscript><main>",
        *_html([*(block for block in opening if block not in above), *report.body()], fonts),
        f'<p class="note">{_escaped(made)}</p></main>',
        f"<script>{script}{figure.script.render()}</script>",
    ]
    page = "\n".join(parts)
    views = _views(subject.described, _MOST_BYTES - len(page.encode())) if len(panels) == 1 else []
    menu = f"offerViews({script_json(views)}, {script_json(tr('What the map shows'))});"
    path.write_text(f"{page}<script>{menu}</script></body></html>\n", encoding="utf-8")


def _escaped(text: str) -> str:
    return html.escape(str(text))


def _views(described: DescribedPlan, room: int) -> list[_View]:
    """The view in force and then others, one choice at a time. One that changes the answer would belie the page."""
    views: list[_View] = []
    _, plan, bounds = _view("", described)
    in_force, room = [], room - len(script_json(plan))
    for choice in described.description.choices:
        others, size = [], 0
        for value, words in choice.options.items() if len(choice.options) <= _MOST_OPTIONS else ():
            if value == choice.value:
                continue
            other = replace(described, view={**described.view, choice.key: value})
            if other.description.headline != described.description.headline:
                break
            others.append(_view(words, other))
            if (size := size + len(script_json(others[-1]))) > room:
                break
        else:
            views, room = [*views, *others], room - size
            in_force += [str(choice.options.get(choice.value, ""))] if others else []
    return [(", ".join(in_force), plan, bounds), *views] if views else []


def _view(words: str, described: DescribedPlan) -> _View:
    scene = _light_scene(described)
    points = [feature.points for feature in scene.features if feature.group] or [scene.places.xy]
    corners = _unbroken(scene, np.vstack(points))
    return str(words), plan_payload(scene), [*corners.min(axis=0).tolist(), *corners.max(axis=0).tolist()]


def _unbroken(scene: Scene, points: Points) -> Points:
    return points if scene.places.plane else unwrapped(points, middle_meridian(scene.places.xy))


def _light_scene(described: DescribedPlan) -> Scene:
    """Where routes run to tens of thousands of kilometres, their smallest bends go, or the file would be too large."""
    scene = scene_of(described)
    routes = [feature for feature in scene.features if len(feature.points) > 2]
    lines = np.array([shapely.LineString(_unbroken(scene, route.points)) for route in routes], dtype=object)
    width = np.ptp(_unbroken(scene, scene.places.xy), axis=0).max()
    for share in _BENDS:
        if shapely.get_num_coordinates(lines).sum() > _MOST_ROUTE_POINTS:
            lines = shapely.simplify(lines, share * width, preserve_topology=False)
    lighter = {route: replace(route, points=np.array(line.coords)) for route, line in zip(routes, lines, strict=True)}
    return replace(scene, features=tuple(lighter.get(feature, feature) for feature in scene.features))


def _html(blocks: Iterable[Block], fonts: Fonts) -> Iterator[str]:
    for block in blocks:
        match block:
            case Title():
                if block.logo:
                    yield f'<img class="logo" alt="" src="{embedded(block.logo)}">'
                if block.owner:
                    yield f'<p class="owner">{_escaped(block.owner)}</p>'
                yield f'<p class="kicker">{_escaped(block.above)} <span>{_escaped(block.below)}</span></p>'
                yield f"<h1>{_escaped(block.text)}</h1>"
            case Heading():
                yield f"<h{block.level + 1}>{_escaped(block.text)}</h{block.level + 1}>"
            case Paragraph():
                yield f'<p class="{block.tone}">{_escaped(block.text)}</p>'
            case Figures():
                cells = (f"<p><b>{_escaped(each.show())}</b> {_escaped(each.label)}</p>" for each in block.figures)
                yield f'<div class="figures">{"".join(cells)}</div>'
            case Picture():
                yield _picture(block, fonts)
            case Grid():
                yield _table(block)
            case NewPage():
                pass


def _picture(picture: Picture, fonts: Fonts) -> str:
    canvas, drawing = Canvas((_CHART_WIDTH, picture.height), fonts), BytesIO()
    picture.draw(canvas, canvas.box.inset(right=1))
    canvas.page.savefig(drawing, format="svg")
    source = f"data:image/svg+xml;base64,{base64.b64encode(drawing.getvalue()).decode()}"
    return f'<img class="chart" alt="{_escaped(picture.description)}" src="{source}">'


def _table(grid: Grid) -> str:
    def row(number: int, cells: Iterable[str]) -> str:
        parts = []
        for column, text in enumerate(cells):
            tag = "th" if number < 0 or (grid.calendar and column == 0) else "td"
            fill = f' style="background:{grid.fills[number, column]}"' if (number, column) in grid.fills else ""
            parts.append(f"<{tag}{' class=n' * grid.flush_right[column]}{fill}>{_escaped(text)}</{tag}>")
        return f"<tr>{''.join(parts)}</tr>"

    body = "".join(row(number, cells) for number, cells in enumerate(grid.rows))
    looks = "rows" + " calendar" * grid.calendar + " long" * (len(grid.rows) > _OPEN_ROWS)
    return f'<div class="{looks}"><table><thead>{row(-1, grid.headers)}</thead><tbody>{body}</tbody></table></div>'
