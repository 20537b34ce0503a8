"""Counts and times as people read them."""


def counted(count: int, noun: str) -> str:
    """Return `1 beat` or `1,200 beats`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def format_time(time_s: float, *, decimals: int = 0) -> str:
    """Return `m:ss`, or `h:mm:ss` from one hour on."""
    minutes, seconds = divmod(round(time_s, decimals), 60)
    hours, minutes = divmod(int(minutes), 60)
    tail = f"{seconds:0{decimals + 3 if decimals else 2}.{decimals}f}"
    return f"{hours}:{minutes:02d}:{tail}" if hours else f"{minutes}:{tail}"
