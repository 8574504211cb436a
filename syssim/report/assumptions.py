"""A scenario's keys with their values and meanings, for a reader who does not know the key reference."""

import inspect
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel

from syssim.common.choices import Choice
from syssim.scenario.choice_field import Unregistered
from syssim.scenario.input_file import InputFile
from syssim.scenario.saving import flatten
from syssim.scenario.schema import Scenario

SECTIONS = {
    "": "Run",
    "carrier": "Carrier",
    "layout": "Layout",
    "users": "Users",
    "bs": "Base station",
    "ms": "Mobile station",
    "propagation": "Propagation",
    "channel": "Channel",
    "traffic": "Traffic",
    "proposal": "Proposal",
    "output": "Output",
}


@dataclass(frozen=True)
class Assumption:
    """One key."""

    key: str
    value: str
    meaning: str


def shown(value: object) -> str:
    """A value as a scenario file would hold it."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def assumptions(scenario: Scenario, without: Iterable[str] = ()) -> dict[str, list[Assumption]]:
    """Every key but those left out, by the title of its section."""
    skipped = {"description", *without}
    sections: dict[str, list[Assumption]] = {}
    for key, value in flatten(scenario).items():
        if key not in skipped:
            title = SECTIONS.get(key.split(".")[0], SECTIONS[""])
            sections.setdefault(title, []).append(_assumption(scenario, key, value))
    return sections


def differing(scenarios: Mapping[str, Scenario]) -> dict[str, list[str]]:
    """The keys that are not the same in all scenarios, with each one's value."""
    flat = [flatten(scenario) for scenario in scenarios.values()]
    values = {
        key: [shown(each[key]) if key in each else "not used" for each in flat]
        for key in dict.fromkeys(key for each in flat for key in each)
    }
    return {key: row for key, row in values.items() if len(set(row)) > 1}


def _assumption(scenario: Scenario, key: str, value: object) -> Assumption:
    """The meaning is the docstring under the key's field; for a model, the start of its own docstring."""
    owner: object = None
    member: object = scenario
    for name in key.split("."):
        owner, member = member, dict(member).get(name) if isinstance(member, BaseModel) else None
    field = type(owner).model_fields.get(name) if isinstance(owner, BaseModel) else None
    meaning = (field and field.description) or ""
    if isinstance(member, Unregistered):
        meaning = "A plug-in that is not loaded."
    elif isinstance(member, Choice):
        meaning = inspect.cleandoc(type(member).__doc__ or meaning).split("\n\n")[0]
    text = f"{Path(member).name} ({value})" if isinstance(member, InputFile) else shown(value)
    return Assumption(key, text, " ".join(meaning.replace("`", "").split()))
