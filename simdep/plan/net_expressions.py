"""Reading the expressions of a Petri net, which may look at places and at other nodes."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

from simdep.model import limits
from simdep.model.errors import ModelError, quoted, suggest
from simdep.model.expressions import NUMERAL, TIME_UNITS, Amount, evaluate
from simdep.model.quantities import Domain, Raw, Values
from simdep.plan.net_rows import Expression, Instruction, Operator, constant, constant_of, places_in
from simdep.plan.net_values import value_in

_PARAMETER = r"\$[^\s$+\-*/^()%,.:×−{}\[\]<>=!]+"
_NODE = r"(?:up|down)\s*\((?:[^()]|\([^()]*\))*\)"
_UNITS = frozenset((*TIME_UNITS, "fit", "fits", "fpmh", "%"))
_SYNONYMS = {"**": "^", "×": "*", "·": "*", "−": "-", "≤": "<=", "≥": ">=", "≠": "!="}
_FUNCTIONS = {"min": Operator.MIN, "max": Operator.MAX, "floor": Operator.FLOOR}
_COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")
_TRUTH = {"true": 1.0, "false": 0.0}
_LOGIC = frozenset((*_COMPARISONS, *_TRUTH, "and", "or", "not", "max", "floor", "="))
_MISTAKES = {"=": "==", "&": "and", "|": "or", "!": "not"}
_MOST_INSTRUCTIONS = 100_000


class _Term(NamedTuple):
    code: Expression
    time_power: int = 0


class Expressions:
    """Reads the expressions of one net, and gathers the nodes that they name."""

    def __init__(self, places: Sequence[str], values: Values) -> None:
        self.places = {name: number for number, name in enumerate(places)}
        self.values = values
        self.nodes: dict[str, int] = {}
        unusual = (p for p in places if not p.isidentifier() and not re.fullmatch(NUMERAL, p))
        names = (rf"{re.escape(name)}(?!\w)" for name in sorted(unusual, key=len, reverse=True))
        kinds = _NODE, _PARAMETER, *names, NUMERAL, r"[^\W\d]\w*", r"\*\*|[<>=!]=|\S"
        self._token = re.compile("|".join(kinds))

    def read(self, raw: Raw, domain: Domain) -> Expression:
        text = self.values.text(raw)
        if text.lower() in domain.words or self._is_plain(text, domain):
            return constant(float(self.values.exact(raw, domain)))
        code, power = _Parser(self, text, domain, 0).whole()
        if power not in (0, domain.time_power):
            raise ModelError(f"{quoted(text)} has the wrong unit of time for {domain.wanted}.")
        if power != domain.time_power:
            code = _apply(Operator.MULTIPLY, code, constant(self.values.ticks**domain.time_power))
        size = constant_of(code)
        if size is not None and not (domain.low <= size < math.inf and _fits(size, domain)):
            raise ModelError(f"{quoted(text)} is not {domain.wanted}.")
        return code

    def tokens(self, text: str) -> list[str]:
        found = self._token.findall(unicodedata.normalize("NFC", text))
        return [_SYNONYMS.get(token, token) for token in found if token != "#"]

    def amount(self, parameter: str) -> Amount | None:
        """Give a parameter's value, unless it is an expression for a net to work out."""
        text = self.values.text(parameter)
        if any(token in self.places for token in self.tokens(text)[:1]):
            return None
        try:
            return self.values.amount(parameter[1:])
        except ModelError:
            return None

    def _is_plain(self, text: str, domain: Domain) -> bool:
        """Tell whether it is a quantity like any other in a model, and so read as those are."""
        before = ""
        for token in self.tokens(text):
            is_unit = token.lower() in _UNITS and before not in ("", *"+-*^(,")
            if token in self.places:
                if not (is_unit and before != "/" and domain.time_power):
                    return False
            elif token[0] == "$" and token != "$":
                if self.amount(token) is None:
                    return False
            elif (
                token in _LOGIC
                or token[-1] == ")" != token
                or (token.isidentifier() and not is_unit and token not in ("x", "per"))
            ):
                return False
            before = token
        return True


def _fits(size: float, domain: Domain) -> bool:
    return size <= domain.high and not (domain.whole and abs(size - round(size)) > 1e-9)


def _apply(operator: Operator, *operands: Expression) -> Expression:
    code = (*(step for operand in operands for step in operand), Instruction(operator))
    if len(code) > _MOST_INSTRUCTIONS:
        raise ModelError("with its parameters written out, this is too long. Simplify it.")
    return code if len(code) > 3 or places_in(code) else constant(value_in(code))


class _Parser:
    """Recursive descent, from `or` down to a number. A unit binds tighter than division."""

    def __init__(self, net: Expressions, text: str, domain: Domain, depth: int) -> None:
        self.net, self.text, self.domain, self.depth = net, text, domain, depth
        if len(text) > limits.NET_EXPRESSION_LENGTH:
            raise self.refuse(f"it is longer than {limits.NET_EXPRESSION_LENGTH:,} characters.")
        self.tokens = ["", *reversed(net.tokens(text))]

    def whole(self) -> _Term:
        term = self.either()
        if self.tokens[-1]:
            raise self.unexpected()
        return term

    def nested(self, read: Callable[[], _Term]) -> _Term:
        self.depth += 1
        if self.depth > limits.EXPRESSION_NESTING:
            raise self.refuse(f"it is nested more than {limits.EXPRESSION_NESTING} deep.")
        term = read()
        self.depth -= 1
        return term

    def either(self) -> _Term:
        left = self.both()
        while self.take("or"):
            left = _Term(_apply(Operator.OR, left.code, self.both().code))
        return left

    def both(self) -> _Term:
        left = self.negation()
        while self.take("and"):
            left = _Term(_apply(Operator.AND, left.code, self.negation().code))
        return left

    def negation(self) -> _Term:
        if self.take("not"):
            return _Term(_apply(Operator.NOT, self.nested(self.negation).code))
        left, tests = self.sum(), list[Expression]()
        while sign := self.take(*_COMPARISONS):  # 1 < a < 4 is both of its comparisons
            right = self.sum()
            operator = {"<": Operator.LESS, ">": Operator.LESS}.get(sign, Operator.AT_MOST)
            operator = Operator.EQUAL if sign in ("==", "!=") else operator
            test = self.alike(operator, *((right, left) if ">" in sign else (left, right))).code
            test = _apply(Operator.NOT, test) if sign == "!=" else test
            left, tests = right, [_apply(Operator.AND, *tests, test) if tests else test]
        return _Term(tests[0]) if tests else left

    def alike(self, operator: Operator, *terms: _Term) -> _Term:
        """Join amounts of one kind. Beside a time or a rate, a bare number is in the usual unit."""
        power = next((term.time_power for term in terms if term.time_power), 0)
        if any(term.time_power not in (0, power) for term in terms):
            raise self.refuse("it joins amounts of different kinds, such as a time and a rate.")
        unit = constant(float(self.net.values.ticks) ** power)
        codes = (c if p == power else _apply(Operator.MULTIPLY, c, unit) for c, p in terms)
        return _Term(_apply(operator, *codes), power)

    def sum(self) -> _Term:
        left = self.product()
        while sign := self.take("+", "-"):
            operator = Operator.ADD if sign == "+" else Operator.SUBTRACT
            left = self.alike(operator, left, self.product())
        return left

    def product(self) -> _Term:
        code, power = self.with_units()
        while sign := self.take("*", "/", "per"):
            word = self.tokens[-1]
            by_unit = sign != "*" and word.lower() in _UNITS and self.tokens[-2] != "("
            if by_unit and word in self.net.places and self.domain.time_power:
                raise self.refuse(
                    f'"{word}" is both a place and a unit. Write "/({word})" for the place, or '
                    f'"/(1 {word})" for the unit.'
                )
            right = self.unit() if by_unit and word not in self.net.places else self.with_units()
            code = _apply(Operator.MULTIPLY if sign == "*" else Operator.DIVIDE, code, right.code)
            power += right.time_power if sign == "*" else -right.time_power
        return _Term(code, power)

    def with_units(self) -> _Term:
        code, power = self.signed()
        while self.tokens[-1].lower() in _UNITS:
            unit = self.unit()
            code, power = _apply(Operator.MULTIPLY, code, unit.code), power + unit.time_power
        return _Term(code, power)

    def unit(self) -> _Term:
        return _of(evaluate(f"1 {self.tokens.pop()}", 1, self.net.values.amount))

    def signed(self) -> _Term:
        if sign := self.take("+", "-"):
            code, power = self.nested(self.signed)
            return _Term(_apply(Operator.MULTIPLY, constant(float(f"{sign}1")), code), power)
        base = self.atom()
        if not self.take("^"):
            return base
        exponent = self.nested(self.signed)
        if base.time_power or exponent.time_power:
            raise self.refuse("a power here is of bare numbers. Put the unit after it.")
        return _Term(_apply(Operator.POWER, base.code, exponent.code))

    def atom(self) -> _Term:
        net, token = self.net, self.tokens[-1]
        if self.take("("):
            return self.closed(self.nested(self.either))
        if token in _FUNCTIONS and self.tokens[-2] == "(":
            return self.call()
        if token in net.places and not re.fullmatch(NUMERAL, token):
            return _Term((Instruction(Operator.PLACE, place=net.places[self.tokens.pop()]),))
        if re.fullmatch(_NODE, token):
            word, _, node = self.tokens.pop()[:-1].partition("(")
            number = net.nodes.setdefault(net.values.text(node.strip()), len(net.nodes))
            code = (Instruction(Operator.PLACE, place=len(net.places) + number),)
            return _Term(code if word.strip() == "up" else _apply(Operator.NOT, code))
        if re.fullmatch(_PARAMETER, token):
            if (amount := net.amount(self.tokens.pop())) is not None:
                return _of(amount)
            inner = _Parser(net, net.values.text(token), self.domain, self.depth)
            return inner.nested(inner.whole)
        if token in _TRUTH or re.fullmatch(NUMERAL, token):
            return _Term(constant(float(_TRUTH.get(self.tokens.pop(), token))))
        if token.isidentifier():
            hint = f'{suggest(token, net.places)} A parameter starts with "$", and another node'
            raise self.refuse(f"there is no place {quoted(token)}. {hint} is read by up(NAME).")
        raise self.unexpected()

    def call(self) -> _Term:
        operator = _FUNCTIONS[self.tokens.pop()]
        self.tokens.pop()
        term = self.nested(self.either)
        if operator is Operator.FLOOR:
            if term.time_power:
                raise self.refuse('"floor" is of a bare number. Put the unit after it.')
            return self.closed(_Term(_apply(operator, term.code)))
        while self.take(","):
            term = self.alike(operator, term, self.nested(self.either))
        return self.closed(term)

    def closed(self, term: _Term) -> _Term:
        if not self.take(")"):
            raise self.unexpected()
        return term

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in wanted else ""

    def unexpected(self) -> ModelError:
        if not (token := self.tokens[-1]):
            return self.refuse("a value or a closing bracket is missing at its end.")
        hint = f' Write "{_MISTAKES[token]}".' if token in _MISTAKES else ""
        return self.refuse(f"{quoted(token)} is out of place.{hint}")

    def refuse(self, reason: str) -> ModelError:
        return ModelError(f"cannot read {quoted(self.text)}: {reason}")


def _of(amount: Amount) -> _Term:
    return _Term(constant(float(amount.size)), amount.time_power)
