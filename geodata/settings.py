"""The scenario's `[travel]` table: seasons, speeds, and the roads that are closed or drawn."""

from collections.abc import Iterable
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from geodata.errors import suggest
from geodata.language.messages import tr, tr_later
from geodata.roads.classes import usual_speed_kmh

ALL_SEASONS = "all"
FARTHEST_ROAD_KM = 20.0  # a place farther than this from every road and path joins none
MOST_PLACES = 10_000
MOST_SEASONS = 12
MOST_DRAWN = 200
MOST_DRAWN_POINTS = 2_000
TOP_SPEED_KMH = 150

Speed = Annotated[float, Field(ge=0, le=TOP_SPEED_KMH)]


class DrawnRoad(BaseModel):
    """A road, path or bridge that the roads file lacks. With no `seasons` it is open in all of them."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    points: tuple[tuple[float, float], ...] = Field(max_length=MOST_DRAWN_POINTS)
    road_class: str = "unclassified"
    bridge: bool = False
    seasons: tuple[str, ...] = ()
    name: str = ""

    @field_validator("points")
    @classmethod
    def _check_points(cls, points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        if len(set(points)) < 2:
            raise ValueError(tr("A drawn road needs at least two different points."))
        return points

    def is_open(self, season: str) -> bool:
        return not self.seasons or season in self.seasons


class TravelSettings(BaseModel):
    """How travel is worked out. Make a changed copy with `changed` or `with_road`, which check the result."""

    # Defaults are validated too, or 25 and 25.0 would make different cache keys.
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, validate_default=True
    )

    seasons: tuple[str, ...] = Field(
        ("dry", "rainy"),
        title=tr_later("Seasons"),
        description=tr_later("The seasons' names. The first is the usual one."),
    )
    speeds: dict[str, dict[str, Speed]] = Field(
        default_factory=dict,
        title=tr_later("Speeds (km/h)"),
        description=tr_later("By road class and then by season. 0 closes the class to vehicles, but not to walkers."),
    )
    closed: dict[str, tuple[str, ...]] = Field(
        default_factory=dict,
        title=tr_later("Closed roads"),
        description=tr_later(
            "Roads, or pieces or stretches of them, by season. Neither vehicles nor walkers can pass."
        ),
    )
    detour: float = Field(
        1,
        ge=1,
        le=5,
        title=tr_later("Detour factor"),
        description=tr_later("Without roads, straight lines are multiplied by this."),
    )
    join_m: float = Field(
        25,
        ge=0,
        le=500,
        title=tr_later("Join road ends within (m)"),
        description=tr_later("A wider gap stays a break in the road."),
    )
    off_road_kmh: float = Field(
        10,
        ge=1,
        le=TOP_SPEED_KMH,
        title=tr_later("Speed off the road (km/h)"),
        description=tr_later("A vehicle's speed between a place and its road."),
    )
    off_road_km: float | None = Field(
        None,
        ge=0.1,
        le=FARTHEST_ROAD_KM,
        title=tr_later("Longest drive off the road (km)"),
        description=(
            tr_later(
                "A place farther from a road is reached on foot only. If this is empty, a vehicle goes up to 20 "
                "km across country, unless a footpath leads there."
            )
        ),
    )
    walk_ferry_km: float = Field(
        0,
        ge=0,
        le=100,
        title=tr_later("Longest ferry that counts as a walk (km)"),
        description=tr_later(
            "A shorter crossing is part of a walking distance. A longer one is only for trips by vehicle."
        ),
    )
    speed_kmh: float = Field(
        30,
        ge=1,
        le=TOP_SPEED_KMH,
        title=tr_later("Driving speed (km/h)"),
        description=tr_later("Used with straight lines, and with a travel table that gives no hours."),
    )
    walk_kmh: float = Field(
        5,
        ge=1,
        le=10,
        title=tr_later("Walking speed (km/h)"),
        description=tr_later("On a flat path. Slopes and land cover change it."),
    )
    streams_block: bool = Field(
        False,
        title=tr_later("Streams stop people too"),
        description=tr_later("Rivers, lakes and the sea are only ever crossed by a road or path."),
    )
    closed_crossings: tuple[str, ...] = Field(
        (),
        title=tr_later("Close crossings with no bridge in"),
        description=tr_later("In these seasons nobody passes where a road or path crosses water without a bridge."),
    )
    drawn: tuple[DrawnRoad, ...] = Field(
        (),
        max_length=MOST_DRAWN,
        title=tr_later("Drawn roads"),
        description=tr_later("Roads, paths and bridges that are added to those of the roads file."),
    )

    @field_validator("seasons")
    @classmethod
    def _check_seasons(cls, seasons: tuple[str, ...]) -> tuple[str, ...]:
        if not 1 <= len(seasons) <= MOST_SEASONS:
            raise ValueError(tr("Name between 1 and {most} seasons.", most=MOST_SEASONS))
        folded = [season.strip().casefold() for season in seasons]
        for season, name in zip(seasons, folded, strict=True):
            if not name:
                raise ValueError(tr("A season needs a name. Give a word or two."))
            if "," in name:
                raise ValueError(
                    tr('"{season}" cannot name a season. Give a word or two, without commas.', season=season)
                )
            if name == ALL_SEASONS:
                raise ValueError(
                    tr('"{season}" stands for every season at once. Give the season another name.', season=season)
                )
            if folded.count(name) > 1:
                raise ValueError(tr('There are two seasons called "{season}". Give each its own name.', season=season))
        return seasons

    @model_validator(mode="after")
    def _check_season_names(self) -> Self:
        for name, season in ((name, season) for name, speeds in self.speeds.items() for season in speeds):
            if season not in self.seasons:
                hint = suggest(season, self.seasons)
                raise ValueError(
                    tr(
                        'The speeds of "{name}" name "{season}", which is not a season. {hint}',
                        name=name,
                        season=season,
                        hint=hint,
                    )
                )
        for season in self.closed:
            if season not in self.seasons:
                hint = suggest(season, self.seasons)
                raise ValueError(
                    tr('The closed roads name "{season}", which is not a season. {hint}', season=season, hint=hint)
                )
        for season in (*self.closed_crossings, *(season for road in self.drawn for season in road.seasons)):
            if season not in self.seasons:
                hint = suggest(season, self.seasons)
                raise ValueError(tr('There is no season "{season}". {hint}', season=season, hint=hint))
        return self

    def speed(self, road_class: str, season: str) -> float:
        """The km/h of a class in a season: as set, or else the built-in speed. Capitals do not matter in a class."""
        alike = (name for name in self.speeds if name.strip().casefold() == road_class.strip().casefold())
        given = self.speeds.get(road_class) or self.speeds.get(next(alike, road_class), {})
        return given.get(season, usual_speed_kmh(road_class, season))

    def changed(self, **changes: Any) -> Self:
        """A copy with some keys replaced."""
        return self.model_validate(self.model_dump() | changes)

    def with_drawn(self, road: DrawnRoad) -> Self:
        return self.changed(drawn=(*self.drawn, road))

    def without_drawn(self, number: int) -> Self:
        """A copy without the road at this index of `drawn`."""
        return self.changed(drawn=[road for index, road in enumerate(self.drawn) if index != number])

    def with_road(self, road_id: str, season: str, *, closed: bool) -> Self:
        """A copy in which one road is closed or reopened, in one season or in `ALL_SEASONS`."""
        return self.with_roads([road_id], season, closed=closed)

    def with_roads(self, road_ids: Iterable[str], season: str, *, closed: bool) -> Self:
        roads, chosen = dict(self.closed), dict.fromkeys(road_ids)
        for name in self.seasons if season == ALL_SEASONS else [season]:
            others = tuple(key for key in roads.get(name, ()) if key not in chosen)
            roads[name] = (*others, *chosen) if closed else others
        return self.changed(closed={name: keys for name, keys in roads.items() if keys})
