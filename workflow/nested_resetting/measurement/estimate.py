"""Values with error bars."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.rounding import with_error
from nested_resetting.validation import Floats, Values, float_if_scalar, real_array

# NumPy's functions that carry an error along, by name: the slope at x, where the function is y.
_SLOPES: dict[str, Callable[[Any, Any], Any]] = {
    "sqrt": lambda x, y: 0.5 / y,
    "cbrt": lambda x, y: 1 / (3 * y**2),
    "square": lambda x, y: 2 * x,
    "reciprocal": lambda x, y: y**2,
    "exp": lambda x, y: y,
    "expm1": lambda x, y: y + 1,
    "log": lambda x, y: 1 / x,
    "log1p": lambda x, y: 1 / (1 + x),
    "log2": lambda x, y: 1 / (x * np.log(2)),
    "log10": lambda x, y: 1 / (x * np.log(10)),
    "sin": lambda x, y: np.cos(x),
    "cos": lambda x, y: np.sin(x),
    "tan": lambda x, y: 1 + y**2,
    "arctan": lambda x, y: 1 / (1 + x**2),
    "sinh": lambda x, y: np.cosh(x),
    "cosh": lambda x, y: np.sinh(x),
    "tanh": lambda x, y: 1 - y**2,
    **dict.fromkeys(["absolute", "fabs", "negative", "positive"], lambda x, y: 1),
}
_OPERATORS = {
    "add": "add",
    "subtract": "sub",
    "multiply": "mul",
    "divide": "truediv",
    "power": "pow",
}
# Matplotlib makes arrays of its arguments with these functions.
_FOR_PLOTS = {np.atleast_1d, np.broadcast_arrays}


@dataclass(frozen=True, eq=False)
class Estimate:
    """A measured value and its standard error, or an array of each.

    An error that cannot be trusted is NaN. Arithmetic with plain numbers carries the error along,
    to first order, and so do NumPy's elementary functions, such as `np.sqrt` and `np.log`. A
    calculation that would lose the error, such as `np.mean(estimate)`, is refused: use `jackknife`
    for its error, or compute with `.value`. Comparisons, plots, `float` and `np.asarray` take the
    value.

    Args:
        value: The measured number, or an array of them.
        error: One standard error of each, or one for all.

    >>> from nested_resetting.simulation import Estimate
    >>> print(Estimate(2.66916, 0.012), "and", 2 * Estimate(2.5, 0.1))
    2.669 ± 0.012 and 5.00 ± 0.20
    """

    value: Values
    error: Values

    def __post_init__(self) -> None:
        object.__setattr__(self, "value", float_if_scalar(self.value))
        try:
            error = float_if_scalar(self.error)
            if np.shape(error) != self.shape:
                error = np.broadcast_to(error, self.shape).copy()
        except ValueError:
            raise InputError(
                f"an Estimate needs one error, or one for each of its values, whose shape is "
                f"{self.shape}; got {shown(self.error)}"
            ) from None
        object.__setattr__(self, "error", error)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the value and of the error, which is () for a single number."""
        return np.shape(self.value)

    def to_pandas(self) -> Any:
        """A data frame with the columns `value` and `error`, and one row for each number.

        If the estimate comes from a `Run`, the index says what each row is: `node`, and where they
        apply `other` (the second node of a pair), `lag`, `order` or `x`. Otherwise the index counts
        the places in the array. To see a matrix as a square, use `.to_pandas().value.unstack()`.
        This method needs pandas, which nested-resetting does not install.
        """
        try:
            import pandas as pd
        except ModuleNotFoundError:
            raise ModuleNotFoundError("to_pandas needs pandas: pip install pandas") from None
        labels = labels_of(self)
        levels = [each.ravel() for each in labels.values() or np.indices(self.shape or (1,))]
        index = pd.MultiIndex.from_arrays(levels, names=list(labels) or None)
        columns = {"value": np.ravel(self.value), "error": np.ravel(self.error)}
        return pd.DataFrame(columns, index if len(levels) > 1 else index.get_level_values(0))

    def _derived(self, value: Values, error: Values) -> "Estimate":
        """A result of arithmetic, which is about the same nodes."""
        return labelled(Estimate(value, error), **labels_of(self))

    def _along_curve(self, value: Values, slope: Values, is_flat: Any = False) -> "Estimate":
        """Where a curve turns, as x^2 does at 0, the first order says nothing of the error."""
        error = np.where(np.equal(slope, 0) & ~np.asarray(is_flat), np.nan, self.error * abs(slope))
        return self._derived(value, np.where(np.equal(self.error, 0), 0.0, error))

    def __float__(self) -> float:
        return float(self.value)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.value, dtype)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method == "__call__" and not options:
            if slope := _SLOPES.get(ufunc.__name__):
                x, y = np.asarray(self.value), ufunc(self.value)
                with np.errstate(divide="ignore", invalid="ignore"):
                    return self._along_curve(y, slope(x, y))
            if name := _OPERATORS.get(ufunc.__name__):
                side, other = ("", inputs[1]) if inputs[0] is self else ("r", inputs[0])
                return getattr(self, f"__{side}{name}__")(other)
        return _of_values(ufunc.__name__, getattr(ufunc, method), inputs, options)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        return _of_values(function.__name__, function, args, kwargs)

    def __getitem__(self, where: Any) -> "Estimate":
        labels = {name: values[where] for name, values in labels_of(self).items()}
        return labelled(Estimate(self.value[where], self.error[where]), **labels)

    def __iter__(self) -> Iterator["Estimate"]:
        return map(Estimate, self.value, self.error)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Estimate) and all(
            np.array_equal(getattr(self, part), getattr(other, part), equal_nan=True)
            for part in ("value", "error")
        )

    def __hash__(self) -> int:
        return hash(f"{self.value + 0.0:g}")  # equal estimates may have NaN, whose hash varies

    def __format__(self, spec: str) -> str:
        if np.ndim(self.value):
            cells = np.vectorize(lambda *pair: format(Estimate(*pair), spec), otypes=[object])
            with np.errstate(invalid="ignore"):  # an error may be NaN
                text = cells(self.value, self.error)
            return np.array2string(text, separator=", ", formatter={"all": str}, threshold=100)
        if not spec:
            return with_error(self.value, self.error)
        return f"{self.value:{spec}} ± {self.error:{spec.replace('+', '')}}"

    def __str__(self) -> str:
        return format(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def __add__(self, number: ArrayLike) -> "Estimate":
        return self._derived(self.value + _constant(number), self.error)

    def __mul__(self, number: ArrayLike) -> "Estimate":
        factor = _constant(number)
        return self._derived(self.value * factor, self.error * np.abs(factor))

    def __sub__(self, number: ArrayLike) -> "Estimate":
        return self + -_constant(number)

    def __rsub__(self, number: ArrayLike) -> "Estimate":
        return -self + number

    def __truediv__(self, number: ArrayLike) -> "Estimate":
        return self * (1 / _constant(number))

    def __rtruediv__(self, number: ArrayLike) -> "Estimate":
        return self**-1 * number

    def __pow__(self, number: ArrayLike) -> "Estimate":
        power = _constant(number)
        value = np.power(self.value, power)
        slope = power * np.power(self.value, np.where(power == 0, 0, power - 1))
        return self._along_curve(value, slope, is_flat=power == 0)

    def __rpow__(self, number: ArrayLike) -> "Estimate":
        value = np.power(base := _constant(number), self.value)
        return self._derived(value, self.error * np.abs(value * np.log(base)))

    def __neg__(self) -> "Estimate":
        return self * -1

    def __pos__(self) -> "Estimate":
        return self

    def __abs__(self) -> "Estimate":
        return self._derived(np.abs(self.value), self.error)

    def __round__(self, digits: int | None = None) -> Any:
        return round(float(self), digits)

    def __lt__(self, other: Any) -> Any:
        return self.value < float_if_scalar(other)

    def __le__(self, other: Any) -> Any:
        return self.value <= float_if_scalar(other)

    def __gt__(self, other: Any) -> Any:
        return self.value > float_if_scalar(other)

    def __ge__(self, other: Any) -> Any:
        return self.value >= float_if_scalar(other)

    __radd__, __rmul__ = __add__, __mul__


@dataclass(frozen=True, eq=False, repr=False)
class Density(Estimate):
    """The averages of a probability density over bins. The last axis counts the bins."""

    edges: Floats

    def __repr__(self) -> str:
        bins = " by ".join(map(str, self.value.shape))
        return (
            f"<Density in {bins} bins from {self.edges.min():.3g} to {self.edges.max():.3g}, at "
            f"most {self.value.max():.3g}; see .x, .value, .error and .edges>"
        )

    @property
    def x(self) -> Floats:
        """The middles of the bins."""
        return (self.edges[..., :-1] + self.edges[..., 1:]) / 2


AnyEstimate = TypeVar("AnyEstimate", bound=Estimate)


def labelled(estimate: AnyEstimate, **labels: ArrayLike) -> AnyEstimate:
    """Note on a new estimate what each of its numbers is about, for `to_pandas`.

    The labels are no field of the class, so an estimate still consists of a value and an error.
    """
    if labels:
        each = {name: np.broadcast_to(values, estimate.shape) for name, values in labels.items()}
        object.__setattr__(estimate, "_labels", each)
    return estimate


def labels_of(estimate: object) -> dict[str, np.ndarray]:
    return getattr(estimate, "_labels", {})


def estimates_in(numbers: Any) -> list[Estimate]:
    """The estimates within some numbers, which may be nested lists."""
    if getattr(numbers, "dtype", None) == np.dtype(object):
        numbers = np.ravel(numbers).tolist()
    if isinstance(numbers, list | tuple):
        inner = (each for each in numbers if not isinstance(each, int | float | str))
        return [found for each in inner for found in estimates_in(each)]
    return [numbers] if isinstance(numbers, Estimate) else []


def refuse_estimates(name: str, numbers: Any) -> None:
    if estimates_in(numbers):
        raise InputError(
            f"{name} must be plain numbers, since the error of an Estimate would be ignored. To "
            "compare two measured values, test the jackknife of their difference against 0"
        )


def _of_values(name: str, function: Callable[..., Any], args: Any, options: Any) -> Any:
    """Apply a function of NumPy to the values, if it gives only flags, places, shapes or text."""

    def values(given: Any) -> Any:
        if isinstance(given, list | tuple) and estimates_in(given):
            return type(given)(map(values, given))
        return given.value if isinstance(given, Estimate) else given

    if "out" not in options:  # or the array would be changed before the refusal
        found = function(*values(args), **{key: values(each) for key, each in options.items()})
        parts = found if isinstance(found, tuple | list) else [found]
        if function in _FOR_PLOTS or all(np.asarray(x).dtype.kind in "biuU" for x in parts):
            return found
    raise TypeError(
        f"np.{name} would drop the error of an Estimate. Give it estimate.value, or use jackknife "
        "to get the error of the result"
    )


def _constant(number: ArrayLike) -> Floats:
    if estimates_in(number):
        raise TypeError(
            "two estimates may be correlated, so they cannot be combined by arithmetic; "
            "Run.jackknife, or study.jackknife for arrays, gives the error of a derived quantity"
        )
    return real_array("what is combined with an estimate", np.asarray(number, np.float64))


def _sums_without_each(by_batch: Floats) -> Iterator[Floats]:
    """For each batch, the sum of all the others.

    Subtracting the batch from the total would lose their digits if it holds a rare, huge value.
    """
    later, earlier = np.cumsum(by_batch[:0:-1], axis=0)[::-1], np.zeros_like(by_batch[0])
    for batch, after in zip(by_batch, later, strict=False):
        yield earlier + after
        earlier = earlier + batch
    yield earlier


def jackknife_of_means(statistic: Callable[..., Any], *means: Floats) -> Estimate:
    """Apply a statistic to the overall means; its error comes from leaving out each batch in turn.

    The first axis of each array counts batches, which must be equally long and independent.
    """
    batches = len(means[0])
    totals = [mean.sum(axis=0) for mean in means]
    partial = [
        statistic(*(others / (batches - 1) for others in sums))
        for sums in zip(*map(_sums_without_each, means), strict=True)
    ]
    return Estimate(
        value=statistic(*(total / batches for total in totals)),
        error=np.sqrt((batches - 1) * np.var(partial, axis=0)),
    )
