"""The outcome of a solve, which is also the plan file."""

import json
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from geodata.errors import InputError
from geodata.files import replacing
from geodata.language.fields import MessageField
from geodata.language.messages import compose, tr
from planning.contract.parameters import Parameters
from planning.contract.planner import planner_named
from planning.contract.situation import Lock
from planning.toolkit.front_proof import FrontProof
from planning.toolkit.search import PROVEN_GAP, Remedy, relative_gap

Status = Literal["optimal", "feasible", "infeasible", "no_plan"]
ENTERED = "entered"  # the method of a plan that a user wrote down


class UnservedVillage(BaseModel):
    model_config = ConfigDict(frozen=True)

    id: str
    name: MessageField = ""
    population: float = 0
    reason: MessageField = ""


class DataFinding(BaseModel):
    """Something about the data that bears on the plan. `people` is 0 where they cannot be counted."""

    model_config = ConfigDict(frozen=True)

    kind: str
    level: str
    message: MessageField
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
    warnings: tuple[MessageField, ...] = ()
    suggestions: tuple[Remedy, ...] = ()
    reason: MessageField = ""
    remedies: tuple[Remedy, ...] = ()
    plan: dict[str, Any] | None = None
    front_proof: FrontProof | None = None  # what `bound` is to a single objective
    builds_on: tuple["Result", ...] = ()  # the earlier plans of its chain, in order

    @property
    def gap(self) -> float | None:
        """How far the plan can be from the best possible, as a share of its own objective. See also `FrontProof`."""
        if self.front_proof:
            return self.front_proof.gap
        return None if self.objective is None or self.bound is None else relative_gap(self.objective, self.bound)

    @property
    def quality(self) -> str:
        """The status in the user's words."""
        if self.plan is None:
            return tr("No plan is possible") if self.status == "infeasible" else tr("No plan found in the time allowed")
        if self.method == ENTERED:
            return tr("Entered from a spreadsheet")
        if self.status == "optimal":
            return (
                tr("Proven best")
                if self.objective is not None
                else tr("Proven complete: no better trade-off exists for these areas and depots")
            )
        if self.gap is None or self.gap >= 1:
            return tr("Best found so far")
        decimals = 2 if self.gap < 0.001 else 1
        scale = 10 ** (decimals + 2)
        share = compose(f"{{gap:.{decimals}%}}", gap=-(-self.gap * scale // 1) / scale)  # rounded up
        if self.front_proof:
            return tr("Within {share} of the best possible trade-offs", share=share)
        return tr("Within {share} of the best possible", share=share)

    def read_with(self, parameters: Parameters) -> "Result":
        """The proof of a set of trade-offs is measured within limits that can be moved with no new search."""
        if not (self.front_proof and self.plan) or self.parameters == parameters.model_dump(mode="json"):
            return self
        planner = planner_named(self.planner)
        proof = planner.front_proof(parameters, planner.plan.model_validate(self.plan), self.front_proof.planes)
        return self.model_copy(update={"front_proof": proof})

    def unproven(self) -> "Result":
        """The same plan, with no claim about how good it is."""
        return self.model_copy(update={"status": "feasible", "bound": None, "front_proof": None})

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
        raise InputError(
            tr("Cannot read the plan file {path}: {cause}. Check its path.", path=str(path), cause=fault.strerror)
        ) from fault
    except (ValueError, RecursionError) as fault:
        raise _not_a_plan_file(path, str(fault)) from fault
    if isinstance(content, dict) and content.get("format", 1) != 1:
        raise InputError(
            tr(
                "{path} has format {format}, and this CareReach reads format 1. Update CareReach.",
                path=str(path),
                format=str(content["format"]),
            )
        )
    try:
        return Result.model_validate(content)
    except ValidationError as error:
        faults = "; ".join(f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors()[:3])
        raise _not_a_plan_file(path, faults) from None


def _not_a_plan_file(path: str | Path, cause: str) -> InputError:
    return InputError(
        tr("{path} is not a plan file ({cause}). Make one with `carereach solve --out`.", path=str(path), cause=cause)
    )
