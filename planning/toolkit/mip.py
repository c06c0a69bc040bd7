"""The only module that talks to HiGHS. Models come from PuLP or, where building is the wait, as sparse arrays."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    import pulp

Values = NDArray[np.float64]
Indices = NDArray[np.int32]
_STATUS = highspy.HighsModelStatus


@dataclass(frozen=True, eq=False)
class Outcome:
    """`bound` holds for this model only, and is infinite if nothing was proven. Duals come with a solved LP."""

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    values: Values | None
    objective: float | None
    bound: float
    row_duals: Values | None = None
    reduced_costs: Values | None = None


class Model:
    """A linear or integer program. It can be changed and solved again, and an LP then starts from its last basis."""

    def __init__(self, *, maximise: bool = False, constant: float = 0) -> None:
        self._highs = highspy.Highs()
        self._maximise = maximise
        self._integer = np.zeros(0, dtype=bool)
        self._highs.setOptionValue("output_flag", False)
        self._highs.changeObjectiveOffset(constant)
        if maximise:
            self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    @property
    def variable_count(self) -> int:
        return int(self._highs.getNumCol())

    @property
    def row_count(self) -> int:
        return int(self._highs.getNumRow())

    def add_variables(
        self,
        count: int,
        *,
        cost: ArrayLike = 0,
        lower: ArrayLike = 0,
        upper: ArrayLike = math.inf,
        integer: ArrayLike = False,
        entries: tuple[ArrayLike, ArrayLike, ArrayLike] = ((), (), ()),
    ) -> Indices:
        """Add variables and return their numbers. `entries` are (new variable from 0, existing row, coefficient)."""
        first = self.variable_count
        costs, lowest, highest = (_spread(values, count) for values in (cost, lower, upper))
        _checked(self._highs.addCols(count, costs, lowest, highest, *_compress(count, *entries)))
        self._integer = np.concatenate([self._integer, _spread(integer, count) > 0])
        return np.arange(first, first + count, dtype=np.int32)

    def add_rows(
        self,
        count: int,
        rows: ArrayLike,
        variables: ArrayLike,
        coefficients: ArrayLike = 1,
        *,
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
    ) -> Indices:
        """Add constraints from (new row from 0, variable, coefficient) entries, and return their numbers."""
        first = self.row_count
        lowest, highest = _spread(lower, count), _spread(upper, count)
        _checked(self._highs.addRows(count, lowest, highest, *_compress(count, rows, variables, coefficients)))
        return np.arange(first, first + count, dtype=np.int32)

    def add_row(
        self, variables: ArrayLike, coefficients: ArrayLike = 1, *, lower: float = -math.inf, upper: float = math.inf
    ) -> int:
        return int(self.add_rows(1, np.zeros(np.size(variables)), variables, coefficients, lower=lower, upper=upper)[0])

    def set_bounds(self, variables: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        chosen = _indices(variables)
        size = len(chosen)
        _checked(self._highs.changeColsBounds(size, chosen, _spread(lower, size), _spread(upper, size)))

    def set_row_bounds(self, row: int, lower: float, upper: float) -> None:
        _checked(self._highs.changeRowBounds(int(row), lower, upper))

    def set_costs(self, variables: ArrayLike, cost: ArrayLike) -> None:
        chosen = _indices(variables)
        _checked(self._highs.changeColsCost(len(chosen), chosen, _spread(cost, len(chosen))))

    def set_integer(self, variables: ArrayLike, integer: bool = True) -> None:
        self._integer[_indices(variables)] = integer

    def solve(
        self,
        seconds: float,
        *,
        relax: bool = False,
        gap: float = 5e-5,
        seed: int = 0,
        start: Values | Mapping[int, float] | None = None,
        stop: Callable[[], bool] | None = None,
        on_solution: Callable[[Values], object] | None = None,
        on_bound: Callable[[float], object] | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> Outcome:
        """Solve on one core, without the GIL. `relax` ignores integrality, and `start` may be partial.

        HiGHS looks at the clock and at `stop` only now and then, and in a large model's presolve hardly at all.
        """
        highs, count = self._highs, self.variable_count
        no_bound = math.inf if self._maximise else -math.inf
        whole = np.zeros(count, dtype=bool) if relax else self._integer
        is_mip = bool(whole.any())
        started = time.monotonic()
        first = self._complete(start, seconds / 2, stop) if start is not None and is_mip else None
        if (seconds := seconds - (time.monotonic() - started)) <= 0:
            return Outcome("unknown", None, None, no_bound)
        highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), whole.astype(np.uint8))
        highs.resetOptions()
        limit = seconds if is_mip else seconds + highs.getRunTime()  # an LP's clock runs on from earlier solves
        usual = {
            "output_flag": False,
            "threads": 1,
            "time_limit": limit,
            "mip_rel_gap": gap,
            "random_seed": seed % 2**31,
        }
        for name, value in {**usual, **(options or {})}.items():
            _checked(highs.setOptionValue(name, float(value) if name in ("time_limit", "mip_rel_gap") else value))
        if first is not None:
            highs.setSolution(count, np.arange(count, dtype=np.int32), first)
        self._run(is_mip, stop, on_solution, on_bound)

        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
            return Outcome("infeasible", None, None, -no_bound)
        if status == _STATUS.kModelEmpty:
            lp = highs.getLp()
            if any(low > 0 or high < 0 for low, high in zip(lp.row_lower_, lp.row_upper_, strict=True)):
                return Outcome("infeasible", None, None, -no_bound)
            return Outcome("optimal", np.zeros(0), lp.offset_, lp.offset_, np.zeros(self.row_count), np.zeros(0))
        solved = status == _STATUS.kOptimal
        objective = float(info.objective_function_value)
        bound = objective if solved else no_bound
        if is_mip and status in (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kInterrupt, _STATUS.kSolutionLimit):
            bound = float(info.mip_dual_bound) if math.isfinite(info.mip_dual_bound) else no_bound
        if on_bound and math.isfinite(bound):
            on_bound(bound)
        if info.primal_solution_status != 2:  # an interrupt before the first solution leaves values that mean nothing
            return Outcome("unknown", None, None, bound)
        solution = highs.getSolution()
        values = np.array(solution.col_value)
        if on_solution:
            on_solution(values)
        if solved and not is_mip:
            return Outcome(
                "optimal", values, objective, bound, np.array(solution.row_dual), np.array(solution.col_dual)
            )
        return Outcome("optimal" if solved else "feasible", values, objective, bound)

    def _complete(
        self, start: Values | Mapping[int, float], seconds: float, stop: Callable[[], bool] | None
    ) -> Values | None:
        """A value for every variable. HiGHS can do this itself, but then reports the fixed model's bounds as ours."""
        if isinstance(start, Mapping):
            fixed = _indices(sorted(number for number in start if self._integer[number]))
            values = np.round([start[number] for number in fixed.tolist()])
            if len(start) < self.variable_count:
                _, _, _, lower, upper, _ = self._highs.getCols(len(fixed), fixed)
                if not len(fixed) or (values < lower).any() or (values > upper).any():
                    return None
                self.set_bounds(fixed, values, values)
                try:
                    return self.solve(seconds, stop=stop, options={"mip_max_nodes": 200}).values
                finally:
                    self.set_bounds(fixed, lower, upper)
            start = np.array([start[number] for number in range(self.variable_count)], dtype=np.float64)
        return np.where(self._integer, np.round(start), start).astype(np.float64)

    def _run(
        self,
        is_mip: bool,
        stop: Callable[[], bool] | None,
        on_solution: Callable[[Values], object] | None,
        on_bound: Callable[[float], object] | None,
    ) -> None:
        highs = self._highs
        faults: list[BaseException] = []

        def guarded(action: Callable[[Any], object]) -> Callable[[Any], None]:
            def callback(event: Any) -> None:
                try:
                    action(event)
                except BaseException as fault:  # it must not unwind through the solver's own stack
                    faults.append(fault)

            return callback

        def poll(event: Any) -> None:
            # The flag outlives a solve, so it is set either way.
            event.interrupt(bool(faults) or (stop is not None and stop()))

        if is_mip:
            highs.cbMipInterrupt.subscribe(guarded(poll))
            if on_solution:
                highs.cbMipImprovingSolution.subscribe(
                    guarded(lambda e: on_solution(np.array(e.data_out.mip_solution)))
                )
            if on_bound:
                highs.cbMipInterrupt.subscribe(guarded(lambda e: self._pass_bound(e.data_out, on_bound)))
        elif stop:
            highs.cbSimplexInterrupt.subscribe(guarded(poll))
            highs.cbIpmInterrupt.subscribe(guarded(poll))
        try:
            highs.run()
        finally:
            highs.clearCallbacks()
        if faults:
            raise faults[0]

    @staticmethod
    def _pass_bound(state: Any, on_bound: Callable[[float], object]) -> None:
        if math.isfinite(state.mip_dual_bound):
            on_bound(float(state.mip_dual_bound))


def solve_pulp(
    problem: pulp.LpProblem,
    seconds: float,
    *,
    start: Mapping[pulp.LpVariable, float] | None = None,
    on_solution: Callable[[], object] | None = None,
    **keywords: Any,
) -> Outcome:
    """Solve a PuLP model as `Model.solve` does. Its variables hold each solution when `on_solution` is called.

    PuLP's own HiGHS interface ignores starts, calls a time-out optimal, and misstates the bound of a maximisation.
    """
    variables = problem.variables()
    number = {variable.name: index for index, variable in enumerate(variables)}
    objective = problem.objective
    model = Model(maximise=problem.sense == -1, constant=objective.constant if objective is not None else 0)
    model.add_variables(
        len(variables),
        cost=[objective.get(variable, 0) if objective is not None else 0 for variable in variables],
        lower=[-math.inf if variable.lowBound is None else variable.lowBound for variable in variables],
        upper=[math.inf if variable.upBound is None else variable.upBound for variable in variables],
        integer=[variable.cat == "Integer" for variable in variables],
    )
    constraints = problem.constraints()
    entries = [(row, number[v.name], weight) for row, rule in enumerate(constraints) for v, weight in rule.items()]
    model.add_rows(
        len(constraints),
        *np.array(entries, dtype=np.float64).reshape(-1, 3).T,
        lower=[-math.inf if rule.getLb() is None else rule.getLb() for rule in constraints],
        upper=[math.inf if rule.getUb() is None else rule.getUb() for rule in constraints],
    )

    def assign(values: Values) -> None:
        for variable, value in zip(variables, values.tolist(), strict=True):
            variable.varValue = value
        if on_solution:
            on_solution()

    known = {number[variable.name]: value for variable, value in (start or {}).items() if variable.name in number}
    return model.solve(seconds, start=known or None, on_solution=assign, **keywords)


def _indices(numbers: ArrayLike) -> Indices:
    return np.asarray(numbers, dtype=np.int32).ravel()


def _spread(values: ArrayLike, count: int) -> Values:
    return np.array(np.broadcast_to(np.asarray(values, dtype=np.float64).ravel(), count))


def _compress(
    count: int, major: ArrayLike, minor: ArrayLike, values: ArrayLike
) -> tuple[int, Indices, Indices, Values]:
    """Entries in compressed sparse form. Repeated ones are summed, since HiGHS refuses them."""
    keys = (_indices(major).astype(np.int64) << 32) | _indices(minor)
    unique, position = np.unique(keys, return_inverse=True)
    sums = np.bincount(position, _spread(values, len(keys)), len(unique)).astype(np.float64)
    starts = np.searchsorted(unique >> 32, np.arange(count))
    return len(unique), _indices(starts), _indices(unique & 0xFFFFFFFF), sums


def _checked(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refused the model: an index is out of range, or a number is not finite.")
