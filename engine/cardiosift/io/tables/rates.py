"""Settling a table's sampling rate from its metadata, its time column and the user's word."""

import math
from pathlib import Path

from cardiosift.errors import RecordingError
from cardiosift.io.options import SECONDS_PER_TIME_UNIT, AmbiguousFileError, ReadOptions
from cardiosift.io.tables.columns import Column, is_time_name, unix_unit
from cardiosift.io.tables.timing import Timing

SAME_RATE_SHARE = 0.02
"""A device's clock may run this far from its nominal rate."""

PLAUSIBLE_STEPS = {"s": (2e-5, 0.101), "ms": (1.01, 50.5), "us": (199.0, 50_500.0), "ns": (199e3, 50.5e6)}
"""The steps of a time column that only one unit turns into the rate of a heart recording."""

COMMON_RATES_HZ = (32, 50, 64, 100, 125, 128, 130, 200, 250, 256, 360, 500, 512, 1000, 1024, 2000, 2048)

SERIAL_DAYS = ((36_000, 73_000), (730_000, 767_000))
"""This century in the days of spreadsheets, and of MATLAB."""


def rate_from_times(
    path: Path, column: Column, timing: Timing, stated: tuple[float, ...], options: ReadOptions
) -> tuple[float, list[str]]:
    """Return the rate, and what the user should know about where it came from."""
    if options.fs and options.force_fs:
        return options.fs, []
    unit = "s" if column.holds_clock_times else options.time_unit or column.time_unit or _epoch_unit(timing)
    guess = _plausible_unit(timing.period)
    is_named = is_time_name(column.name) or options.time_column is not None
    if unit is None and guess == "s" and is_named:
        unit = "s"
    if unit is None and (known := stated[0] if len(stated) == 1 else options.fs):
        return known, [] if is_named else [f"Column {column.title} was taken as the time, not as a signal."]
    if not (assumed := unit or guess):
        raise AmbiguousFileError(
            f"{path} does not say in which unit its time column {column.title} advances by "
            f"{timing.period:.4g} a row, so its sampling rate is unknown (--fs would give it)",
            "time_unit",
            tuple(SECONDS_PER_TIME_UNIT),
        )
    fs = simplest_rate(1 / (timing.period * SECONDS_PER_TIME_UNIT[assumed]), timing)
    for nominal in (*stated, options.fs):
        if nominal and math.isclose(nominal, fs, rel_tol=SAME_RATE_SHARE + 2 * _uncertainty(timing)):
            return nominal, []
    if stated and not options.time_unit:
        conflict = f"states a sampling rate of {stated[0]:g} Hz, but its time column gives {fs:g} Hz"
        if options.fs is None:
            raise AmbiguousFileError(f"{path} {conflict}", "fs", (f"{stated[0]:g}", f"{fs:g}"))
        return options.fs, [f"The file {conflict}."]
    if unit is None:
        return fs, [f"Column {column.title} was taken as the time in {assumed}, which gives {fs:g} Hz."]
    return fs, []


def rate_without_times(path: Path, stated: tuple[float, ...], options: ReadOptions, fault: str = "") -> float:
    """`fault` says why the time column, if there is one, is of no use."""
    if len(stated) == 1 and not options.force_fs:
        return stated[0]
    if options.fs:
        return options.fs
    if stated:
        rates = tuple(f"{fs:g}" for fs in stated)
        raise AmbiguousFileError(f"{path} states several sampling rates ({', '.join(rates)} Hz)", "fs", rates)
    problem = f"has no sampling rate, and its {fault}" if fault else "has no time column or sampling rate"
    raise AmbiguousFileError(f"{path} {problem}", "fs")


def refuse_two_paces(path: Path, column: Column, periods: list[float], options: ReadOptions) -> None:
    """No one rate is right for blocks that were recorded at two."""
    if periods and not options.force_fs:
        unit = options.time_unit or column.time_unit or _plausible_unit(periods[0]) or "s"
        first, second = (1 / (period * SECONDS_PER_TIME_UNIT[unit]) for period in periods)
        raise RecordingError(
            f"{path} holds blocks at different rates, {first:.4g} Hz and {second:.4g} Hz by its time column "
            f"{column.title}; export one block at a time."
        )


def _plausible_unit(period: float) -> str | None:
    return next((name for name, (low, high) in PLAUSIBLE_STEPS.items() if low < period < high), None)


def _epoch_unit(timing: Timing) -> str | None:
    if timing.period < PLAUSIBLE_STEPS["s"][0] and any(
        low < timing.first < high for low, high in SERIAL_DAYS
    ):
        return "d"
    unit = unix_unit(timing.first)
    # A device's microseconds since it was switched on can look like Unix seconds.
    return unit if unit and timing.period * SECONDS_PER_TIME_UNIT[unit] <= 1.01 else None


def _uncertainty(timing: Timing) -> float:
    """The share by which the rate can change before the last stamp moves by more than the jitter."""
    return 2 * timing.jitter / (timing.period * timing.rows) + 1e-9


def simplest_rate(fs: float, timing: Timing) -> float:
    """Return the plainest rate that the stamps allow: 360, not 359.99997."""
    shortened = (min(COMMON_RATES_HZ, key=lambda rate: abs(rate - fs)), *(round(fs, n) for n in range(9)))
    return next(
        (float(rate) for rate in shortened if rate and abs(rate - fs) <= fs * _uncertainty(timing)), fs
    )
