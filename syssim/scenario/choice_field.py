"""A scenario key that holds a named choice."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

from syssim.common.choices import Choice, lookup


@dataclass(frozen=True)
class Named:
    """Annotates a field that takes a name, or a mapping with `name` and that choice's options."""

    def __get_pydantic_core_schema__(
        self, base: type[Choice], _: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        def build(value: Any) -> Choice:
            if isinstance(value, base):
                return value
            options = dict(value) if isinstance(value, Mapping) else {"name": value}
            options["name"] = str(options.get("name")).lower()
            return lookup(base.kind, options["name"]).model_validate(options)

        def dump(choice: Choice) -> dict[str, Any]:
            return choice.model_dump(mode="json")

        return core_schema.no_info_plain_validator_function(
            build, serialization=core_schema.plain_serializer_function_ser_schema(dump)
        )
