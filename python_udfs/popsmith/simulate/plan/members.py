"""The order in which a household's members are drawn, and what they see of each other."""

from collections.abc import Callable
from dataclasses import dataclass

from popsmith.core.errors import PopsmithError
from popsmith.core.names import PERSON
from popsmith.core.settings import Plan
from popsmith.simulate.plan.pipeline import Pipeline
from popsmith.simulate.step_settings import Members, Modelled, Relation

# Of the kept columns, so many decide the order of members who are equally old.
MOST_TIE_BREAKERS = 3


@dataclass(frozen=True)
class MemberPlanner:
    pipeline: Pipeline
    read: Callable[[str, str, str], str]  # has a column of a level sent, for a setting
    default: Members | None  # none without households

    def plan(self, settings: Modelled, level: str, predictors: list[str], path: str) -> Plan:
        pipeline, setting = self.pipeline, f"{path}.members"
        if not self.default or PERSON not in pipeline.levels:
            if settings.members and not settings.members.independent:
                raise PopsmithError(f"{setting} needs persons with a `household_id`.")
            return {}
        members, sent = settings.members or self.default, pipeline.sent
        named = [*(self.read(name, PERSON, setting) for name in pipeline.kept), *predictors]
        persons = [name for name in dict.fromkeys(named) if sent[name]["level"] == PERSON]
        kept = [name for name in persons if sent[name]["is_given"]]
        age = self._kept(members.age, f"{setting}.age") if members.age else self._age(kept)
        role, inherits = None, isinstance(settings, Relation)
        if isinstance(settings, Relation):
            role = self._role(settings.relation, settings.head, settings.direct, f"{path}.relation")
        elif members.relation and members.head:
            role = self._role(members.relation, members.head, None, f"{setting}.relation")
        order = [(role, 1), (age, -1), *((name, 1) for name in kept[:MOST_TIE_BREAKERS])]
        return {
            "order": [(name, sign) for name, sign in order if name],
            "possible_relations": [] if role else kept,
            "is_linked": level == PERSON and (inherits or not members.independent),
            "summarised": [] if members.independent else persons,
            "inherits": role if inherits else None,
        }

    def _age(self, kept: list[str]) -> str | None:
        """The shortest name wins, so that `age` comes before `age_group`."""
        names = sorted((name for name in kept if name.casefold().startswith("age")), key=len)
        numbers = (name for name in names if self.pipeline.find(name, PERSON, "").is_numeric)
        return next(numbers, next((name for name in names if name.casefold() == "age"), None))

    def _role(self, relation: str, head: str, direct: list[str] | None, setting: str) -> str:
        """A column that SQL adds: 0 for a head, 1 for a direct relative, and 2 for the others."""
        role: Plan = {
            "relation": self._kept(relation, setting),
            "head": head,
            "direct": direct or [],
        }
        role["needs_one_head"] = direct is not None
        sent = self.pipeline.sent
        name = next((n for n in sent if sent[n].get("role") == role), f"_popsmith_role_{len(sent)}")
        sent[name] = sent[role["relation"]] | {
            "name": name,
            "role": role,
            "matching": None,
            "is_amount": False,
        }
        return name

    def _kept(self, name: str, setting: str) -> str:
        found = self.read(name, PERSON, setting)
        if (
            not self.pipeline.sent[found]["is_given"]
            or self.pipeline.sent[found]["level"] != PERSON
        ):
            raise PopsmithError(
                f"{setting} is '{found}', which has to be a column of persons under "
                "`structure.keep`."
            )
        return found
