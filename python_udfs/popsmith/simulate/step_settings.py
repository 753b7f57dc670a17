"""The steps of the `simulate` block, which are also the options of its macros."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, PositiveInt, model_validator

from popsmith.core.settings import (
    AsList,
    Codes,
    Finite,
    Label,
    Name,
    Names,
    Positive,
    Settings,
    Share,
)

SomeNames = Annotated[Names, Field(min_length=1)]


class Censor(Settings):
    """Forbids what meets `where`, or what `table` lists. Plain text is a `where`."""

    where: Name | None = None
    table: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_condition(cls, values: Any) -> Any:
        return {"where": values} if isinstance(values, str) else values

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if bool(self.where) == bool(self.table):
            raise ValueError("give a condition or a `table`.")
        return self


class Limit(Settings):
    """Where `where` holds, allows only `to`; or allows only what `table` lists for its rows."""

    where: Name = "true"
    to: Name | None = None
    table: Name | None = None

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if bool(self.to) == bool(self.table) or (self.table and self.where != "true"):
            raise ValueError("give `where` and `to`, which are both conditions, or a `table`.")
        return self


class Members(Settings):
    """How a household's members are drawn. The plain word `independent` sets that."""

    independent: bool = False
    relation: Name | None = None
    head: Label | None = None
    age: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_word(cls, values: Any) -> Any:
        if isinstance(values, str) and values != "independent":
            raise ValueError("give `independent`, or `relation`, `head` and `age`.")
        return {"independent": True} if isinstance(values, str) else values

    @model_validator(mode="after")
    def _names_a_head(self) -> Self:
        if bool(self.relation) != bool(self.head):
            raise ValueError(
                "`relation` and `head` go together: a column, and its label for heads."
            )
        return self


class Modelled(Settings):
    # The methods that each option works with, where that is not all of them.
    methods_of: ClassVar[dict[str, tuple[str, ...]]] = {}

    method: str
    predictors: Name | list[Name] = "available"
    by: Names | None = None
    after: Names = Field(default_factory=list)
    members: Members | None = None
    limit: Annotated[list[Limit], AsList] = Field(default_factory=list)
    censor: Annotated[list[Censor], AsList] = Field(default_factory=list)
    eps: Share = 0.0
    penalty: Annotated[Finite, Field(ge=1e-6)] = 0.1
    max_iterations: PositiveInt = 100

    @model_validator(mode="after")
    def _options_suit_the_method(self) -> Self:
        for name in sorted(self.model_fields_set & self.methods_of.keys()):
            if self.method not in self.methods_of[name]:
                raise ValueError(
                    f"`{name}` has no effect with `method: {self.method}`. It is for "
                    f"{', '.join(self.methods_of[name])}."
                )
        return self


class Categorical(Modelled):
    methods_of: ClassVar = {
        **dict.fromkeys(("penalty", "max_iterations"), ("multinom",)),
        **dict.fromkeys(("min_leaf", "max_depth"), ("tree", "forest", "boosting")),
        "trees": ("forest", "boosting"),
        "learning_rate": ("boosting",),
    }

    columns: SomeNames
    method: Literal["multinom", "distribution", "tree", "forest", "boosting"] = "multinom"
    trees: PositiveInt = 100
    min_leaf: PositiveInt = 20
    max_depth: PositiveInt | None = None
    learning_rate: Positive = 0.1


class Relation(Categorical):
    relation: Name
    head: Label
    direct: Codes = Field(default_factory=list)


class Continuous(Modelled):
    methods_of: ClassVar = {
        **dict.fromkeys(("upper", "smooth", "gpd", "threshold", "estimator"), ("multinom",)),
        **dict.fromkeys(("log", "const", "trim", "errors"), ("lm",)),
        **dict.fromkeys(
            ("zeros", "breaks", "lower", "equidistant", "probs", "keep_class"), ("multinom", "lm")
        ),
    }

    column: Name
    method: Literal["multinom", "lm", "poisson"] = "multinom"
    zeros: bool = True
    breaks: Annotated[list[float], Field(min_length=2)] | None = None
    lower: Finite | None = None
    upper: Finite | None = None
    equidistant: bool = False
    probs: Annotated[list[Share], Field(min_length=1)] | None = None
    codes: Annotated[list[Finite], AsList] = Field(default_factory=list)
    smooth: bool = False
    gpd: bool = False
    threshold: Finite | None = None
    estimator: Literal["moments", "pwm", "mle"] = "moments"
    log: bool = True
    const: Finite | None = None
    trim: Annotated[
        list[Annotated[float, Field(ge=0, lt=0.5)]], AsList, Field(min_length=1, max_length=2)
    ] = Field(default_factory=lambda: [0.01])
    errors: Literal["residuals", "normal"] = "residuals"
    keep_class: bool = False
    by_household: Literal["sum", "mean", "random"] | None = None
    impute: bool = False

    @property
    def amounts(self) -> list[str]:
        return [self.column]

    @model_validator(mode="before")
    @classmethod
    def _tail_options_ask_for_a_tail(cls, values: Any) -> Any:
        asks = isinstance(values, dict) and any(
            values.get(n) is not None for n in ("threshold", "estimator")
        )
        return (
            {"gpd": True} | values
            if asks and values.get("method", "multinom") == "multinom"
            else values
        )

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        if self.breaks and not all(
            a < b for a, b in zip(self.breaks, self.breaks[1:], strict=False)
        ):
            raise ValueError(f"`breaks` must increase, but are {self.breaks}.")
        if self.breaks and self.model_fields_set & {"lower", "upper", "probs", "equidistant"}:
            raise ValueError("`breaks` replaces `lower`, `upper`, `probs` and `equidistant`.")
        if self.probs and self.equidistant:
            raise ValueError("`equidistant` has no effect beside `probs`. Give one of them.")
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise ValueError(f"`lower` ({self.lower:g}) must be below `upper` ({self.upper:g}).")
        if self.const is not None and not self.log:
            raise ValueError("`const` is added before the logarithm, so it needs `log: true`.")
        if not self.gpd and self.model_fields_set & {"threshold", "estimator"}:
            raise ValueError("`threshold` and `estimator` need `gpd: true`.")
        return self

    @property
    def has_tail(self) -> bool:
        return self.method == "multinom" and self.gpd


class Components(Settings):
    total: Name
    columns: SomeNames
    by: Names = Field(default_factory=list)
    replace_empty: Literal["sequential", "min"] = "sequential"

    @property
    def amounts(self) -> list[str]:
        return [self.total, *self.columns]


class Zones(Settings):
    table: Name
    zone: Name
    region: Name | None = None
    household_count: Name | None = None
    person_count: Name | None = None
    check_totals: bool = True

    @model_validator(mode="after")
    def _has_counts(self) -> Self:
        if not (self.household_count or self.person_count):
            raise ValueError("name a column under `household_count`, `person_count` or both.")
        return self
