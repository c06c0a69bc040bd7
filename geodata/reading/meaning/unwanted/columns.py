"""Which columns give a facility's status and its type."""

from geodata.reading.meaning import headers as words
from geodata.reading.meaning.cells import holds_numbers
from geodata.reading.meaning.headers import terms
from geodata.reading.meaning.unwanted import values
from geodata.reading.raw import RawTable
from geodata.reading.words import NO, YES, fold, split_header

_STATUS = terms(
    "status stat stats state statut etat estado estatus situation situacion situacao condition condicion kondisi "
    "حالة وضع"
)
_FUNCTIONING = values.WORKING - {"service", "use", "exist", "existing", "existent"} | terms(
    "functionality func fonctionnalite fonctionnement funcionalidad funcionalidade op ops تشغيل تشغيلية"
)
DATE = terms("date fecha data tanggal تاريخ")
_TYPE = terms("type types typ tipo tipologia typologie kind amenity jenis tipe نوع")
_CLASS = terms("category categorie categoria kategori class classification clasificacion level niveau nivel فئة تصنيف")
_GROUPS = terms("group groups fclass healthcare")
_FILLERS = (
    words.THINGS["facilities"] | words.NAME | terms("of de du la d do da is current actuel actual organisation unit")
)
_MOST_CATEGORIES = 40


def status_columns(table: RawTable, names: list[str]) -> list[str]:
    """The columns that say whether a facility works, the plainest first."""

    def fits(name: str) -> bool:
        if is_yes_or_no(table, name):
            return _says(name, _FUNCTIONING | values.CLOSED)
        if is_closing_mark(name):
            return True
        # "Estado" may be a status or a state, and only its cells tell.
        known = values.WORKING | values.CLOSED
        said = (values.is_out_of_service(cell) or known & set(split_header(cell)) for cell in set(table.columns[name]))
        return _says(name, _STATUS | _FUNCTIONING) and any(said)

    possible = _STATUS | _FUNCTIONING | values.CLOSED
    return sorted((name for name in names if _says(name, possible, DATE) and fits(name)), key=is_closing_mark)


def is_closing_mark(name: str) -> bool:
    """Whether the column is one such as "Deleted" or "closedDate", which is filled for what is closed."""
    return _says(name, values.CLOSED, DATE)


def is_yes_or_no(table: RawTable, name: str) -> bool:
    cells = {fold(cell) for cell in set(table.columns[name])} - {""}
    return bool(cells) and cells <= YES | NO | terms("ya tidak نعم لا unknown")


def type_columns(table: RawTable, names: list[str]) -> list[str]:
    """The columns that say what kind of facility it is, the surest first."""

    def rank(name: str) -> tuple[bool, int, int]:
        cells = table.columns[name]
        known = any(values.gives_care(cell) or values.gives_no_care(cell) for cell in set(cells))
        return not known, 0 if _says(name, _TYPE) else 1, cells.count("")

    found = [name for name in names if _says(name, _TYPE | _CLASS | _GROUPS) and not holds_numbers(table, name)]
    return sorted((name for name in found if not (rank(name)[0] and _says(name, _GROUPS))), key=rank)


def health_values(table: RawTable, chosen_type: str) -> tuple[str, list[str]] | None:
    """If a column shows that schools or markets are among the facilities: that column, and its values for health."""
    owners = terms("owner ownership operator authority managing source proprietaire propietario gestion")
    for name in sorted(table.columns, key=lambda name: name != chosen_type):
        cells = sorted(set(map(str, table.columns[name])))
        if (name != chosen_type and len(cells) > min(_MOST_CATEGORIES, len(table) - 1)) or words.has_word(name, owners):
            continue
        health = [cell for cell in cells if not (values.CARE | values.HEALTH).isdisjoint(split_header(cell))]
        others = [cell for cell in table.columns[name] if cell not in health]
        # A list of clinics with a school or two in it is better served by leaving those out.
        if health and len(others) > len(table) / 4 and any(values.NOT_HEALTH & set(split_header(c)) for c in others):
            return name, health
    return None


def _says(header: str, meant: frozenset[str], also: frozenset[str] = frozenset()) -> bool:
    """Whether the header is about the facility itself: "Facility status" is, and "Road status" is not."""
    parts = [part for part in split_header(header) if not part.isdigit()]
    if len(header) == words.CUT_OFF_LENGTH and parts and parts[-1] not in meant | _FILLERS:
        # FACILITY_T may be a type, but FACILITY_I is not "inactive".
        possible = meant if len(parts[-1]) > 3 else meant & {"type", "status"}
        parts[-1] = next((word for word in sorted(possible) if word.startswith(parts[-1])), parts[-1])
    return not meant.isdisjoint(parts) and set(parts) <= meant | also | _FILLERS
