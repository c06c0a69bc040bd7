"""Rewrite each planner's table of settings from their declarations: `python -m docs.settings_tables`."""

import json
import re
from pathlib import Path

from planning.contract.parameters import OFF
from planning.contract.planner import PLANNER_NAMES, planner_named

_BETWEEN = re.compile(r"(?<=<!-- settings -->\n).*?(?=<!-- /settings -->)", re.DOTALL)


def page_of(planner: str) -> Path:
    return Path(__file__).parent / "planners" / f"{planner}.md"


def up_to_date(planner: str) -> str:
    """The planner's page, with the table as it should be."""
    parameters = planner_named(planner).parameters()
    lines = ["", "| key | on screen | default | meaning |", "|---|---|---|---|"]
    for key, setting in parameters.settings().items():
        value = parameters.get(key)
        default = f"`{json.dumps(value)}`" if value is not None else f'`"{OFF}"`: {setting.off.lower()}'
        notes = [setting.help, *([f"Use {setting.allowed()}."] if not isinstance(value, bool) else [])]
        lines.append(f"| `{key}` | {setting.title if setting.shown else '–'} | {default} | {' '.join(notes)} |")
    return _BETWEEN.sub(lambda _: "\n".join([*lines, "", ""]), page_of(planner).read_text(encoding="utf-8"))


if __name__ == "__main__":
    for name in PLANNER_NAMES:
        page_of(name).write_text(up_to_date(name), encoding="utf-8")
