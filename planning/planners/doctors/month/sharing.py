"""The most even way to share visits between doctors. It depends on nothing but the sizes of the visits."""

from collections import Counter
from collections.abc import Iterator, Mapping

from planning.planners.doctors.month.patterns import MONTH

EVEN_HALF_DAYS = 2  # how far from the average an even workload may be
_LONG = 12

Share = tuple[int, ...]  # the sizes that one doctor takes


def share_out(sizes: Mapping[int, int], doctors: int) -> list[Counter[int]] | None:
    """How many of each size every doctor takes, or None if they do not fit.

    If the loads cannot all be near the average, the heaviest is as light as can be, and then the lightest as heavy.
    Sizes 8, 4, 2 and 1 divide one another, so giving each to the lightest doctor is best once the twelves are placed.
    """
    wanted = _near_average(sizes, doctors)
    best: tuple[tuple[int, int], Counter[Share]] | None = None
    for shares in _ways_to_place_twelves(sizes.get(_LONG, 0), doctors):
        for size in sorted(sizes.keys() - {_LONG}, reverse=True):
            _give_to_lightest(shares, size, sizes[size])
        loads = [sum(share) for share in shares]
        rank = max(wanted[1], *loads), -min(wanted[0], *loads)
        if max(loads) <= MONTH and (best is None or rank < best[0]):
            best = rank, shares
            if rank == (wanted[1], -wanted[0]):
                break
    return None if best is None else [Counter(share) for share in sorted(best[1].elements())]


def even_range(sizes: Mapping[int, int], doctors: int) -> tuple[int, int]:
    """The least and the most half-days that count as even: near the average, or as near as these sizes allow."""
    least, most = _near_average(sizes, doctors)
    loads = [sum(share.elements()) for share in share_out(sizes, doctors) or ()]
    return max(1, min([least, *loads])), min(MONTH, max([most, *loads]))


def _near_average(sizes: Mapping[int, int], doctors: int) -> tuple[int, int]:
    total = sum(size * count for size, count in sizes.items())
    return -(-total // doctors) - EVEN_HALF_DAYS, total // doctors + EVEN_HALF_DAYS


def _ways_to_place_twelves(twelves: int, doctors: int) -> Iterator[Counter[Share]]:
    """The most level first. One doctor with three beside one with none can always exchange something for them."""
    for fewest in (1, 0) if twelves > 1.5 * doctors else (0, 1):
        left = twelves - fewest * doctors
        for most in range(max(0, left - doctors), left // 2 + 1):
            counts = doctors - left + most, left - 2 * most, most
            yield +Counter({(_LONG,) * (fewest + more): count for more, count in enumerate(counts)})


def _give_to_lightest(shares: Counter[Share], size: int, count: int) -> None:
    while count:
        lightest = min(shares, key=sum)
        given = min(count, shares[lightest])
        shares -= Counter({lightest: given})
        shares[*lightest, size] += given
        count -= given
