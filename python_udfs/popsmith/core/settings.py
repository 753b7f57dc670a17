"""What all settings share: no unknown names, and messages that a user can act on."""

import re
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from popsmith.core.errors import PopsmithError, suggestion

Plan = dict[str, Any]  # settings with their names resolved, as they go to the macros in JSON

MAX_PERSONS = 200_000_000
LABELS_FOR_WOMEN = ("female", "females", "f", "woman", "women")

Name = Annotated[str, Field(min_length=1)]
Names = Annotated[list[Name], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]
AsList = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
Label = Annotated[Name, BeforeValidator(lambda v: str(v).lower() if isinstance(v, bool) else v)]
Codes = Annotated[list[Label], AsList]
Finite = Annotated[float, Field(allow_inf_nan=False)]
Positive = Annotated[Finite, Field(gt=0)]
NonNegative = Annotated[Finite, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_names(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        for name in values:
            if name not in cls.model_fields:
                raise ValueError(
                    f"there is no setting '{name}'. {suggestion(name, cls.model_fields)}"
                )
        # A macro passes none for an argument that was left out.
        return {name: value for name, value in values.items() if value is not None}


Checked = TypeVar("Checked", bound=Settings)


def check(definition: type[Checked], values: Any, root: str, flat: bool = False) -> Checked:
    """`root` starts each path in a message: the var's name, or the macro's.

    `flat` leaves out the top block, for a macro whose arguments were sorted into blocks.
    """
    try:
        return definition.model_validate(values)
    except ValidationError as invalid:
        problems = dict.fromkeys(_explain(error, root, flat) for error in invalid.errors())
        raise PopsmithError("\n".join(problems)) from None


def _explain(error: ErrorDetails, root: str, flat: bool) -> str:
    steps = error["loc"]
    if flat and steps[:1] in (("survey",), ("reweight",), ("simulate",)):
        steps = steps[1:]
    path = root + "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in steps if p != "*")
    if error["type"] == "value_error":
        return f"{path}: {error['ctx']['error']}"
    if error["type"] == "missing":
        return f"{path} is required."
    if error["type"] == "literal_error":
        valid = re.findall(r"'([^']*)'", error["ctx"]["expected"])
        return f"{path}: '{error['input']}' is not valid. {suggestion(error['input'], valid)}"
    if error["type"] == "model_type":
        return f"{path} should be a mapping of settings, not {error['input']!r}."
    return f"{path}: {error['msg']}, not {error['input']!r}."
