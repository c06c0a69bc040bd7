"""Choosing the steps of the district plan, and how each of them stands."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.screens import text
from dashboard.screens.district.replanning import Waiting
from dashboard.views.district_plan import DistrictPlan
from dashboard.workspace import state
from dashboard.workspace.chain import with_chain
from geodata.language.messages import compose, tr
from geodata.wording import people_words
from planning.contract.planner import PLANNER_NAMES, planner_named
from planning.district.tables import days_by, gained_by
from planning.runtime.loading import earlier_stages

USUAL = ("posts", "chw", "tours")


def set_chain(planners: Sequence[str]) -> None:
    state.set_workspace(with_chain(state.workspace(), planners))


def choose() -> None:
    """A box for each step, and one for another. Choosing a planner that has a step already swaps the two."""
    chain = state.workspace().chain

    def chosen(position: int, name: str) -> None:
        steps = [*chain, ""]
        if name in chain:
            steps[chain.index(name)] = steps[position]
        steps[position] = name
        set_chain([step for step in steps if step])

    for position in range(min(len(chain) + 1, len(PLANNER_NAMES))):
        now = chain[position] if position < len(chain) else ""
        words = {name: str(planner_named(name).title) for name in PLANNER_NAMES}
        words[""] = str(tr("Remove this step") if now else tr("Add a step…"))
        st.selectbox(
            str(tr("{number}. Then, for those still far", number=position + 1) if position else tr("1. First")),
            format_func=words.__getitem__,
            **state.bind_choice(f"district.step.{position}.{bool(now)}", now, partial(chosen, position), words),
        )


def standings(district: DistrictPlan | None, waiting: Waiting | None) -> None:
    """`district` is the last one that was whole, which may be out of date."""
    chain = state.workspace().chain
    stages = {stage.planner.name: stage for stage in district.stage.chain} if district else {}
    if waiting:  # those before it are up to date already
        stages |= {stage.planner.name: stage for stage in earlier_stages(state.workspace().scenario(waiting.planner))}
    stale = chain[chain.index(waiting.planner) :] if waiting else ()
    for number, name in enumerate(chain, start=1):
        stage = stages.get(name)
        with st.container(gap=None):
            st.button(
                text.label(compose("{number}. {plan}", number=number, plan=planner_named(name).title)),
                key=f"district.open.{name}",
                type="tertiary",
                icon=":material/tune:",
                icon_position="right",
                help=str(tr("Change this plan on its own page.")),
                on_click=setattr,
                args=(state.tab(), "go_to", name),
            )
            if waiting and name in stale:
                kind, words = "working", tr("Out of date") if stage else tr("Waiting")
                if name == waiting.planner and waiting.answer.job:
                    words = tr("Out of date. Searching…") if stage else tr("Searching…")
                elif name == waiting.planner:
                    kind, words = "broken", tr("No plan")
                st.html(f'<span class="status {kind}">{text.escape(words)}</span>')
            elif stage:
                gained = tr("Gains nobody")
                if gained_by(stage) > 0:
                    people, days = people_words(gained_by(stage)), days_by(stage)
                    gained = tr("Gains {people}, {days:,.1f} days a month", people=people, days=days)
                lines = map(text.escape, (gained, stage.description.headline, stage.quality))
                st.html('<div class="say"><p><b>{}</b><br>{}<br><span class="aside">{}</span></p></div>'.format(*lines))
