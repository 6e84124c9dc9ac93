"""The value of a net's expression in its present marking."""

import math

from simdep.engine.rules.net_state import Formula, Net
from simdep.engine.rules.records import hot
from simdep.engine.rules.special import exp, log
from simdep.plan.net_rows import NEARLY, Operator


@hot
def value_of(net: Net, formula: Formula) -> float:
    return formula.constant if len(formula.steps) == 0 else work_out(net, formula)


def work_out(net: Net, formula: Formula) -> float:
    stack, top = net.stack, -1
    for step in formula.steps:
        if step.operator == Operator.NUMBER:
            top += 1
            stack[top] = step.number
        elif step.operator == Operator.PLACE:
            top += 1
            stack[top] = net.places[step.place].tokens
        elif step.operator == Operator.NOT:
            stack[top] = operate(Operator.EQUAL, stack[top], 0.0)
        elif step.operator == Operator.FLOOR:
            stack[top] = (stack[top] + NEARLY * abs(stack[top])) // 1.0
        else:
            top -= 1
            stack[top] = operate(step.operator, stack[top], stack[top + 1])
    return stack[0]


def operate(operator: Operator, a: float, b: float) -> float:
    if operator == Operator.ADD:
        return a + b
    if operator == Operator.MULTIPLY:
        return a * b
    if operator == Operator.AND and (a == 0.0 or b == 0.0):
        return 0.0
    if operator == Operator.OR and (abs(a) > 0.0 or abs(b) > 0.0):
        return 1.0
    excess = 0.0 if abs(a - b) < NEARLY * abs(a) else a - b
    if operator == Operator.SUBTRACT or math.isnan(excess):
        return excess
    if operator == Operator.DIVIDE:
        return math.nan if b == 0.0 else a / b
    if operator == Operator.POWER:
        return power(a, b)
    if operator == Operator.MIN or operator == Operator.MAX:
        return a if (a < b) == (operator == Operator.MIN) else b
    if operator == Operator.LESS or operator == Operator.AT_MOST:
        return 1.0 if excess < 0.0 or (excess == 0.0 and operator == Operator.AT_MOST) else 0.0
    return (
        1.0 if operator == Operator.AND or (operator == Operator.EQUAL and excess == 0.0) else 0.0
    )


def power(base: float, exponent: float) -> float:
    if base == 0.0 and exponent != 0.0:
        return 0.0 if exponent > 0.0 else math.nan
    if exponent // 1.0 != exponent:
        return exp(min(max(exponent * log(base), -700.0), 700.0)) if base > 0.0 else math.nan
    result, times = 1.0, abs(exponent)
    base = base if exponent >= 0.0 else 1.0 / base
    while times > 0.0:  # by squaring, so that whole numbers stay whole
        half = times // 2.0
        result *= base if times > 2.0 * half else 1.0
        base *= base
        times = half
    return result
