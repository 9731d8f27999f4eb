from typing import Any

from nested_resetting.study import LOOKS, ONE_COLUMN, canvas, rows_where


def draw(tables: Any) -> Any:
    points = list(dict.fromkeys(tables["gaps"]["point"]))
    shown = list(dict.fromkeys(points[k * len(points) // len(LOOKS)] for k in range(len(LOOKS))))
    axes = (figure := canvas(ONE_COLUMN, 6 + 0.4 * len(shown))).subplots()  # the size is in cm
    for point, look in zip(shown, LOOKS, strict=False):
        rows = rows_where(tables["gaps"], point=point)
        axes.plot(rows["n"], rows["exact"], color=look.colour)
        look.symbols(axes, rows["n"], rows, label=point.replace("$", r"\$") or "simulated")
    axes.set(xlabel="$n$", ylabel=r"$\langle (x_{n+1} - x_n)^2 \rangle$")
    axes.locator_params(axis="x", integer=True)
    title = f"{len(shown)} of {len(points)} points" if shown != points else None
    figure.legend(loc="outside upper center", title=title)
    return figure
