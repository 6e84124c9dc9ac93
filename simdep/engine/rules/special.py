"""Special functions, accurate far into the tail.

SciPy has these, but compiled code cannot call it and still be cached. The logarithm and exponential
are here because, unlike the C library's, they can be worked out for several numbers at once.
"""

import math

from simdep.engine.rules.primitives import bits_of, float_of
from simdep.engine.rules.records import hot

Coefficients = tuple[float, float, float, float, float, float, float, float]

# Wichura's algorithm AS 241 (1988): rational approximations, lowest power first.
# fmt: off
CENTRE_TOP = (
    3.387132872796366608, 133.14166789178437745, 1971.5909503065514427, 13731.693765509461125,
    45921.953931549871457, 67265.770927008700853, 33430.575583588128105, 2509.0809287301226727,
)
CENTRE_BOTTOM = (
    1.0, 42.313330701600911252, 687.1870074920579083, 5394.1960214247511077,
    21213.794301586595867, 39307.89580009271061, 28729.085735721942674, 5226.495278852854561,
)
NEAR_TOP = (
    1.42343711074968357734, 4.6303378461565452959, 5.7694972214606914055, 3.64784832476320460504,
    1.27045825245236838258, 0.24178072517745061177, 0.0227238449892691845833, 7.7454501427834141e-4,
)
NEAR_BOTTOM = (
    1.0, 2.05319162663775882187, 1.6763848301838038494, 0.68976733498510000455,
    0.14810397642748007459, 0.0151986665636164572, 5.475938084995344946e-4, 1.0507500716444168e-9,
)
FAR_TOP = (
    6.6579046435011037772, 5.4637849111641143699, 1.7848265399172913358, 0.29656057182850489123,
    0.026532189526576123093, 0.0012426609473880784386, 2.7115555687434876e-5, 2.0103343992922881e-7,
)
FAR_BOTTOM = (
    1.0, 0.59983220655588793769, 0.13692988092273580531, 0.0148753612908506148525,
    7.868691311456132591e-4, 1.8463183175100546818e-5, 1.4215117583164459e-7, 2.044263103389940e-15,
)
# fmt: on
ATANH_SERIES = (2.0, 2 / 3, 2 / 5, 2 / 7, 2 / 9, 2 / 11, 2 / 13, 2 / 15)
EXP_SERIES = (1.0, 1.0, 1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 720, 1 / 5040)
LOG_TWO = math.log(2)
LONGEST_LOG = 700.0  # beyond this, an exponential overflows
ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest whole number in the last bits
ROUNDER_BITS = bits_of(ROUNDER)
ROOT_HALF = math.sqrt(0.5)
ROOT_HALF_BITS = bits_of(ROOT_HALF)
LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


@hot
def polynomial(c: Coefficients, x: float) -> float:
    # In halves, which a processor works on side by side.
    square = x * x
    low = (c[0] + c[1] * x) + (c[2] + c[3] * x) * square
    high = (c[4] + c[5] * x) + (c[6] + c[7] * x) * square
    return low + high * (square * square)


@hot
def log(x: float) -> float:
    """Give the logarithm of a positive number, to 13 digits."""
    power = (bits_of(x) - ROOT_HALF_BITS) >> 52
    rest = float_of(bits_of(x) - (power << 52))
    ratio = (rest - 1.0) / (rest + 1.0)
    whole = float_of(ROUNDER_BITS + power) - ROUNDER  # few processors convert several at once
    return whole * LOG_TWO + ratio * polynomial(ATANH_SERIES, ratio * ratio)


@hot
def exp(x: float) -> float:
    """Give the exponential to 13 digits, kept within the range of floats."""
    x = min(max(x, -LONGEST_LOG), LONGEST_LOG)
    rounded = x * (1.0 / LOG_TWO) + ROUNDER
    value = polynomial(EXP_SERIES, (x - (rounded - ROUNDER) * LOG_TWO) / 8.0)
    value *= value
    value *= value
    return value * value * float_of(((bits_of(rounded) + 1023) & 0x7FF) << 52)


@hot
def normal_exceeded(chance: float) -> float:
    """Give the value that a standard normal variable exceeds with this chance."""
    offset = 0.5 - chance
    if abs(offset) <= 0.425:
        x = 0.180625 - offset * offset
        return offset * polynomial(CENTRE_TOP, x) / polynomial(CENTRE_BOTTOM, x)
    x = math.sqrt(-log(max(min(chance, 1.0 - chance), 1e-300)))
    if x <= 5.0:
        top, bottom = polynomial(NEAR_TOP, x - 1.6), polynomial(NEAR_BOTTOM, x - 1.6)
    else:
        top, bottom = polynomial(FAR_TOP, x - 5.0), polynomial(FAR_BOTTOM, x - 5.0)
    return math.copysign(top / bottom, offset)


def normal_hazard(z: float) -> float:
    """Give minus the logarithm of the chance that a standard normal variable exceeds z."""
    if z < 0.0:
        return -math.log1p(-0.5 * math.erfc(-z * ROOT_HALF))
    if z < 35.0:
        return -math.log(0.5 * math.erfc(z * ROOT_HALF))
    w = 1.0 / (z * z)
    mills = w * (-1.0 + w * (3.0 + w * (-15.0 + w * 105.0)))
    return z * z / 2.0 + math.log(z) + LOG_ROOT_TWO_PI - math.log1p(mills)


def gamma_hazard(shape: float, log_gamma: float, x: float) -> float:
    """Give minus the logarithm of the chance that a gamma variable of scale 1 exceeds x."""
    if x <= 0.0:
        return 0.0
    log_front = shape * math.log(x) - x - log_gamma
    if x < shape + 1.0:
        term = total = 1.0 / shape
        n = shape
        while term > total * 1e-17:
            n += 1.0
            term *= x / n
            total += term
        return -math.log1p(-min(total * math.exp(log_front), 1.0 - 1e-16))
    # Legendre's continued fraction, by Lentz's method.
    b = x + 1.0 - shape
    fraction = upper = b
    lower = 0.0
    for k in range(1, 100_000):
        a = k * (shape - k)
        b += 2.0
        lower = 1.0 / (b + a * lower)
        upper = b + a / upper
        fraction *= upper * lower
        if abs(upper * lower - 1.0) < 1e-15:
            break
    return math.log(fraction) - log_front
