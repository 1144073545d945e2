"""Who goes on with work that runs when a plan is taken over. The old staffing holds for as long as it can."""

from collections import defaultdict
from collections.abc import Iterable

from gsched.core.errors import InfeasibleError
from gsched.core.units import Ticks
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.model.checker.open_time import OpenTime, open_times
from gsched.problems.shop.model.checker.staffing import is_crew
from gsched.problems.shop.model.checker.work import by_spell, spells
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.people import WHOLE, Booking, Crew, crew_text, find_crew


class RunningStaff:
    def __init__(self, shop: Shop, done: Iterable[Booking]) -> None:
        self.shop, self.presence = shop, open_times(shop.people.calendars)
        self.booked: dict[int, list[Booking]] = defaultdict(list)  # by worker
        self._book(done)

    def keep(self, old: list[Booking], crew: Crew, open_time: OpenTime) -> list[Booking]:
        """The old staffing, up to the first moment at which today's plant rules it out."""
        kept: list[Booking] = []
        for start, end, shares in spells(old):
            last = min(
                end, *(self._stays(each, start, end) for each in (open_time, *map(self.presence.__getitem__, shares)))
            )
            is_free = all(self._room(worker, start, last) >= share for worker, share in shares.items())
            if not (start < last and is_free and is_crew(crew, tuple(shares.items()))):
                break
            kept += self._book(Booking(start, last, *each) for each in shares.items())
            if last < end:
                break
        return kept

    def go_on(
        self, name: str, kept: list[Booking], span: tuple[Ticks, Ticks], time: Ticks, crew: Crew, open_time: OpenTime
    ) -> list[Booking]:
        """Adds the first crews that are free, until the time is worked off and the span is over."""
        rows, worked, until = list(kept), list(spells(kept)), span[1]
        now, left = (
            max(worked[-1][1], span[0]) if worked else span[0],
            time - sum(end - start for start, end, _ in worked),
        )
        able = sorted({worker for skill, _ in crew for worker in skill.workers})
        ends = {booking.end for worker in able for booking in self.booked[worker]}
        quiet = max(self.shop.coverage.regular_from, *ends, now)
        while left > 0 or now < until:
            stay = self._stays(open_time, now, max(now + left, until))
            staying = {row.worker for row in rows if row.end == now}
            lasts = {w: self._stays(self.presence[w], now, stay) for w in sorted(able, key=lambda w: w not in staying)}
            if found := find_crew(crew, {w: self._room(w, now, last) for w, last in lasts.items() if last > now}):
                end = min(lasts[worker] for worker, _ in found)
                rows += self._book(Booking(now, end, *each) for each in found)
                now, left, quiet = end, left - (end - now), max(quiet, end)
                continue
            edges = (each.next_edge(now) for each in (open_time, *map(self.presence.__getitem__, able)))
            now = min(*edges, *(end for end in ends if end > now), FOREVER)
            if left > 0 and now > quiet + self.shop.coverage.week:
                raise InfeasibleError(
                    f"{self.shop.name}: no schedule exists: {name} is running, and needs {crew_text(crew)}, but that "
                    "crew never comes to finish it while its machine is open; add a shift or overtime, or in the old "
                    "plan let it start after now"
                )
        return by_spell(rows)

    @staticmethod
    def _stays(open_time: OpenTime, start: Ticks, end: Ticks) -> Ticks:
        return end if open_time.is_open(start, end) else open_time.closes(start)

    def _room(self, worker: int, start: Ticks, end: Ticks) -> int:
        near = [each for each in self.booked[worker] if each.start < end and start < each.end]
        return WHOLE - max((shares[worker] for a, b, shares in spells(near) if a < end and start < b), default=0)

    def _book(self, bookings: Iterable[Booking]) -> list[Booking]:
        bookings = list(bookings)
        for booking in bookings:
            self.booked[booking.worker].append(booking)
        return bookings
