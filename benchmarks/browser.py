"""The dashboard in Chromium, which shares the computer's cores with it. Times run from the key to the painted map.

python -m benchmarks.browser [launch] [curves] [moves] [large]
"""

import os
import statistics
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from itertools import cycle, islice
from pathlib import Path
from unittest.mock import patch

import psutil
from playwright.sync_api import expect

from benchmarks.common import header, region, row, scenario_for
from planning.contract.controls import controls_for
from planning.contract.planner import PLANNER_NAMES, planner_named
from planning.runtime.loading import situation_for
from planning.runtime.solving import load_solver
from tests.browser import User, chromium, dashboard

_WATCH = """box => {
    let before = null;
    parent.addEventListener("keydown", () => {
        parent.pressed = Date.now();
        before = box.dataset.shown;
    }, { once: true, capture: true });
    window.redrawn = new Promise(done => {
        const observer = new MutationObserver(() => {
            if (before === null || box.dataset.shown === before || box.dataset.old === "true") return;
            observer.disconnect();
            requestAnimationFrame(() => done(Date.now()));
        });
        observer.observe(box, { attributes: true });
        setTimeout(() => done(null), PATIENCE);
    });
}"""


@contextmanager
def visit(browser, *arguments):
    with tempfile.TemporaryDirectory() as home, dashboard(home, *arguments) as server:
        user = User.at(browser, server.url)
        user.planned()
        yield user, server
        user.page.context.close()


@contextmanager
def opened_on(browser, workspace):
    with tempfile.TemporaryDirectory() as folder:
        scenario_for(workspace, "chw").save(path := Path(folder, "chw.toml"))
        with visit(browser, path) as visiting:
            yield visiting


def move(user, label, step, patience_s=4):
    """Seconds from one step of a slider to a different plan on the map, or None if the plan stays the same."""
    user.on_map(_WATCH.replace("PATIENCE", str(1000 * patience_s)))
    user.slide(label, step)
    redrawn = user.on_map("() => window.redrawn")
    return redrawn and (redrawn - user.page.evaluate("pressed")) / 1000


def memory_mb(server):
    """Of the server and its workers. Memory that they share is counted once."""
    total, parent = 0, psutil.Process(server.process.pid)
    for process in (parent, *parent.children(recursive=True)):
        with suppress(psutil.Error):
            memory = process.memory_full_info()
            total += getattr(memory, "pss", memory.uss)
    return total / 2**20


def spread(times):
    known = [seconds for seconds in times if seconds]
    return f"{statistics.median(known):.2f} ({max(known):.2f})" if known else "–"


def launch(browser):
    header("launch", "command to the first plan on the map (s)")
    with tempfile.TemporaryDirectory() as nothing_compiled:
        for name, variables in (("very first", {"NUMBA_CACHE_DIR": nothing_compiled}), ("later", {})):
            started = time.perf_counter()
            with patch.dict(os.environ, variables), visit(browser):
                row(name, f"{time.perf_counter() - started:.1f}")


def main_sliders(workspace, name):
    """The titles of those that need a new plan, each with the way in which it has most room to move."""
    planner, scenario = planner_named(name), workspace.opened(name).scenario(name)
    problem = planner.prepare(situation_for(scenario), scenario.parameters)
    return {
        control.setting.title: 1 if 2 * control.stops.index(control.value) < len(control.stops) else -1
        for control in controls_for(planner, scenario.parameters, problem).values()
        if control.setting.main and control.numeric and control.setting.resolves and len(control.stops) > 2
    }


def curves(browser):
    """Two sliders in turn, so that no curve has been solved before."""
    header("planner", "10-point curve (s)")
    with region(80) as workspace, opened_on(browser, workspace) as (user, _):
        for name in PLANNER_NAMES:
            user.go(planner_named(name).title)
            user.planned()
            user.page.get_by_role("radio", name="Curve", exact=True).click()
            times = []
            for label, step in islice(cycle(main_sliders(workspace, name).items()), 2):
                started = time.perf_counter()
                move(user, label, step, patience_s=1)
                expect(user.page.get_by_text("Click a point to go to its plan")).to_be_visible()
                expect(user.page.get_by_text("Solved ")).to_have_count(0)
                times.append(time.perf_counter() - started)
            row(name, spread(times))


def moves(browser):
    header("villages", "quick moves", "browser heap (MB)", "solver processes", "server and solvers (MB)")
    with region(400) as workspace, opened_on(browser, workspace) as (user, server):
        tools = user.page.context.new_cdp_session(user.page)
        for count in (20, 40, 60):
            for step in (*[1] * 10, *[-1] * 10):
                user.slide("Walking limit", step)
                user.page.wait_for_timeout(300)
            expect(user.map().locator(".key")).to_contain_text("2.5 km")
            user.page.wait_for_timeout(5000)
            tools.send("HeapProfiler.collectGarbage")
            heap = tools.send("Runtime.getHeapUsage")["usedSize"] / 2**20
            workers = [p for p in psutil.Process(server.process.pid).children() if len(p.cmdline()) == 4]
            row(400, count, f"{heap:.0f}", len(workers), f"{memory_mb(server):,.0f}")


def large(browser):
    header("villages", "road lines", "redraw (s)", "server and solvers (MB)")
    with region(5000, road_lines=20_000) as workspace, opened_on(browser, workspace) as (user, server):
        move(user, "Walking limit", 1, patience_s=60)
        user.page.get_by_role("radio", name="Chart", exact=True).click()
        user.page.wait_for_timeout(10_000)
        times = []
        for step in (-1, 1) * 6:
            times.append(move(user, "Walking limit", step, patience_s=20))
            user.page.wait_for_timeout(1500)
        row("5,000", "20,000", spread(times), f"{memory_mb(server):,.0f}")


def main():
    for name in PLANNER_NAMES:
        load_solver(planner_named(name).methods["auto"].module)
    with chromium() as browser:
        for part in (launch, curves, moves, large):
            if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                part(browser)
                print()


if __name__ == "__main__":
    main()
