"""The codes of the household solver. Settings read them, so nothing heavy is imported."""

from typing import NamedTuple

NO_SEX, FEMALE, MALE = range(3)
SINGLE, PARTNERED, EITHER = range(3)

ROLES = ("head", "partner", "child", "grandchild", "parent", "other")
HEAD, PARTNER, CHILD, GRANDCHILD, PARENT, OTHER, ANY_ROLE = range(7)

TYPES = ("alone", "couple", "couple with children", "lone parent", "several generations", "other")
ALONE, COUPLE, COUPLE_WITH_CHILDREN, LONE_PARENT, GENERATIONS, OTHER_TYPE = range(6)

# Other usual names for them.
ROLE_LABELS = {
    "spouse": "partner",
    "husband": "partner",
    "wife": "partner",
    "son": "child",
    "daughter": "child",
}
TYPE_LABELS = {"with children": "couple with children", "with_children": "couple with children"}


class Seat(NamedTuple):
    """A place in a household, for someone in one of these roles."""

    roles: tuple[int, ...]
    needs_adult: bool = False


SEATS = (
    Seat((CHILD,)),
    Seat((CHILD,), needs_adult=True),
    Seat((GRANDCHILD,)),
    Seat((PARENT,)),
    Seat((PARENT, OTHER), needs_adult=True),
    Seat((CHILD, OTHER)),
    Seat((GRANDCHILD, PARENT, OTHER)),
    Seat((CHILD, GRANDCHILD, OTHER)),
)
A_CHILD, A_GROWN_CHILD, A_GRANDCHILD, A_PARENT, A_GUARDIAN, FAMILY, NO_CHILD, KIN = range(8)


class Form(NamedTuple):
    """A household's make-up: a head, perhaps a partner, `required` seats, and `further` ones."""

    type: int
    has_partner: bool
    required: tuple[int, ...]
    further: int

    @property
    def least_size(self) -> int:
        return 1 + self.has_partner + len(self.required)


# Those with a partner come first, so that systematic rounding keeps their total.
FORMS = (
    Form(COUPLE, True, (), NO_CHILD),
    Form(COUPLE_WITH_CHILDREN, True, (A_CHILD,), FAMILY),
    Form(GENERATIONS, True, (A_GROWN_CHILD, A_GRANDCHILD), KIN),
    Form(GENERATIONS, True, (A_CHILD, A_PARENT), FAMILY),
    Form(ALONE, False, (), NO_CHILD),
    Form(LONE_PARENT, False, (A_CHILD,), FAMILY),
    Form(GENERATIONS, False, (A_GROWN_CHILD, A_GRANDCHILD), KIN),
    Form(GENERATIONS, False, (A_CHILD, A_PARENT), FAMILY),
    Form(OTHER_TYPE, False, (NO_CHILD,), NO_CHILD),
    Form(OTHER_TYPE, False, (A_GUARDIAN,), NO_CHILD),  # for a head who is not yet an adult
)
GUARDED = len(FORMS) - 1
