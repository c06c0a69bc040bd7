"""In place of the map, while the files cannot be planned: what is missing, or the question that would settle it."""

import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import file_panel, intake
from dashboard.screens.data.intake import Reading
from geodata.geography import TooManyPlacesError
from geodata.language.messages import tr
from geodata.reading.formats.detection import FORMATS
from geodata.reading.question import Choice, Question, answered
from geodata.sources import RASTER_KINDS, FileKind

_MOST_CHOICES = 16
_TEMPLATE = "id,name,latitude,longitude,population\r\n1,{name},12.70500,-15.55000,1250\r\n"


def show(reading: Reading) -> None:
    trouble, data = reading.trouble, reading.sources
    if trouble is None:
        _invite()
        return
    files = intake.files_of(data)
    kind: FileKind = next((kind for kind in files if intake.PART_OF[kind] == intake.intake().part), "villages")
    if isinstance(trouble, Question):
        kind = trouble.kind
        text.say(str(trouble.text), "warning")
        if trouble.topic == "household size":
            file_panel.household_box(kind, None, "data.asked.household_size")
        else:
            _answers(trouble)
        if trouble.topic == "crs":
            file_panel.crs_box(kind, data.options_for(kind).crs, "data.asked.crs")
    else:
        text.say(trouble.faults, "error")
    if isinstance(trouble, TooManyPlacesError):
        st.button(tr("See access today for all of them"), key="data.for-access", on_click=intake.use_for_access)
    if kind not in ("travel", *RASTER_KINDS) or isinstance(trouble, Question):
        file_panel.show_rows(data, kind)


def _answers(question: Question) -> None:
    def answer(choice: Choice) -> None:
        intake.change(lambda data: answered(data, question.kind, choice.changes))

    with st.container(horizontal=True, key="answers"):
        for number, choice in enumerate(question.choices[:_MOST_CHOICES]):
            words = (
                tr("{column} holds the people", column=choice.label) if question.topic == "population" else choice.label
            )
            st.button(text.label(words), key=f"data.answer.{number}", on_click=answer, args=(choice,))


def _invite() -> None:
    text.say(
        [
            tr(
                "Drop a file of villages in the first box on the left. It needs each village's position, and "
                "should have its name and population."
            ),
            tr("With no list of villages, drop a GeoTIFF of people per cell there instead."),
            tr("It can be {formats}. Give a shapefile as a zip, or its parts together.", formats=FORMATS),
        ]
    )
    st.download_button(
        tr("A table to fill in"),
        _TEMPLATE.format(name=tr("An invented village")),
        "villages.csv",
        "text/csv",
        icon=":material/download:",
        key="data.template",
        on_click="ignore",
    )
