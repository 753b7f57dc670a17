"""Model formulas: `a + b`, `a : b`, `a * b`, brackets, and factor(), smooth() and linear()."""

import re
from typing import NoReturn

from popsmith.core.errors import PopsmithError

Factor = tuple[str, str]  # a column, and the form in which it enters
Terms = list[tuple[Factor, ...]]
FORMS = ("factor", "smooth", "linear")
_TOKEN = re.compile(r'"(?:[^"]|"")+"|[\w.]+|\S')


def parse_formula(text: str, setting: str) -> Terms:
    """The distinct terms, without the intercept, which every model has."""
    tokens = _TOKEN.findall(text.strip().removeprefix("~"))[::-1]

    def fail() -> NoReturn:
        raise PopsmithError(
            f"{setting} is `{text}`, which is not a formula. Join columns with +, * or :, as in "
            '`sex * age + factor(size)`, and put unusual names in double quotes: "Age Group".'
        )

    def accept(token: str) -> bool:
        return bool(tokens) and tokens[-1] == token and bool(tokens.pop())

    def crossed(left: Terms, right: Terms) -> Terms:
        return [tuple(dict.fromkeys(a + b)) for a in left for b in right]

    def addition() -> Terms:
        terms = product()
        while accept("+"):
            terms += product()
        return terms

    def product() -> Terms:
        terms = interaction()
        while accept("*"):
            other = interaction()
            terms = terms + other + crossed(terms, other)
        return terms

    def interaction() -> Terms:
        terms = atom()
        while accept(":"):
            terms = crossed(terms, atom())
        return terms

    def atom() -> Terms:
        if accept("1"):
            return [()]
        if accept("("):
            terms = addition()
        else:
            name = column()
            if not (name in FORMS and accept("(")):
                return [((name, "auto"),)]
            terms = [((column(), name),)]
        return terms if accept(")") else fail()

    def column() -> str:
        if not tokens or not re.match(r'".+"|[\w.]', tokens[-1]):
            fail()
        token = tokens.pop()
        return token[1:-1].replace('""', '"') if token.startswith('"') else token

    terms = addition()
    if tokens:
        fail()
    return list({frozenset(term): term for term in terms if term}.values())
