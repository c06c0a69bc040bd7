"""The outcome of a solve, which is also the plan file."""

import json
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from geodata.errors import InputError
from geodata.files import replacing
from planning.contract.situation import Lock
from planning.toolkit.search import PROVEN_GAP, Remedy, relative_gap

Status = Literal["optimal", "feasible", "infeasible", "no_plan"]
ENTERED = "entered"  # the method of a plan that a user wrote down


class UnservedVillage(BaseModel):
    model_config = ConfigDict(frozen=True)

    id: str
    name: str = ""
    population: float = 0
    reason: str = ""


class DataFinding(BaseModel):
    """Something about the data that bears on the plan. `people` is 0 where they cannot be counted."""

    model_config = ConfigDict(frozen=True)

    kind: str
    level: str
    message: str
    people: float = 0


class Result(BaseModel):
    """A plan, how good it is proven to be, and the settings that it was made for."""

    model_config = ConfigDict(frozen=True)

    format: Literal[1] = 1
    planner: str
    status: Status
    objective: float | None = None
    bound: float | None = None
    seconds: float = 0
    method: str = "auto"
    seed: int = 0
    season: str = ""
    parameters: dict[str, Any] = {}
    locks: tuple[Lock, ...] = ()
    figures: dict[str, float | None] = {}
    unserved: tuple[UnservedVillage, ...] = ()
    findings: tuple[DataFinding, ...] = ()
    warnings: tuple[str, ...] = ()
    suggestions: tuple[Remedy, ...] = ()
    reason: str = ""
    remedies: tuple[Remedy, ...] = ()
    plan: dict[str, Any] | None = None
    builds_on: tuple["Result", ...] = ()  # the earlier plans of its chain, in order

    @property
    def gap(self) -> float | None:
        """How far the plan can be from the best possible, as a share of its own objective."""
        return None if self.objective is None or self.bound is None else relative_gap(self.objective, self.bound)

    @property
    def quality(self) -> str:
        """The status in the user's words."""
        if self.plan is None:
            return "No plan is possible" if self.status == "infeasible" else "No plan found in the time allowed"
        if self.method == ENTERED:
            return "Entered from a spreadsheet"
        if self.status == "optimal":
            return (
                "Proven best"
                if self.objective is not None
                else "Proven complete: no better trade-off exists for these areas and depots"
            )
        if self.gap is None or self.gap >= 1:
            return "Best found so far"
        decimals = 2 if self.gap < 0.001 else 1
        scale = 10 ** (decimals + 2)
        return f"Within {-(-self.gap * scale // 1) / scale:.{decimals}%} of the best possible"  # rounded up

    def with_bound(self, bound: float) -> "Result":
        """The same plan under a bound that another search proved."""
        proven = self.objective is not None and relative_gap(self.objective, bound) <= PROVEN_GAP
        return self.model_copy(update={"bound": bound, "status": "optimal" if proven else self.status})

    def save(self, path: str | Path) -> None:
        with replacing(Path(path)) as scratch:
            scratch.write_text(self.model_dump_json(indent=1) + "\n", encoding="utf-8")


def load_result(path: str | Path) -> Result:
    """Read a plan file."""
    try:
        content = json.loads(Path(path).read_bytes())
    except OSError as fault:
        raise InputError(f"Cannot read the plan file {path}: {fault.strerror}. Check its path.") from fault
    except (ValueError, RecursionError) as fault:
        raise InputError(f"{path} is not a plan file ({fault}). Make one with `carereach solve --out`.") from fault
    if isinstance(content, dict) and content.get("format", 1) != 1:
        raise InputError(f"{path} has format {content['format']}, and this CareReach reads format 1. Update CareReach.")
    try:
        return Result.model_validate(content)
    except ValidationError as error:
        faults = "; ".join(f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors()[:3])
        raise InputError(f"{path} is not a plan file ({faults}). Make one with `carereach solve --out`.") from None
