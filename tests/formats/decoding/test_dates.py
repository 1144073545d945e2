from datetime import date, datetime

import pytest

from gsched.formats.decoding.dates import day_order, looks_like_date, to_date

DAYS = "2026-03-02|2026/3/2|2026年3月2日|2.3.2026|02.03.26|2 Mar 2026|2-Mar-26|March 2nd, 2026|Mon 2. März 2026"


@pytest.mark.parametrize("day", DAYS.split("|"))
def test_every_spelling_of_a_day(day):
    assert looks_like_date(day)
    assert to_date(day, day_order([day])) == date(2026, 3, 2)
    for time in ("14:30", "14:30:00", "2:30 PM"):
        assert to_date(f"{day} {time}", "dmy") == datetime(2026, 3, 2, 14, 30)
    assert to_date(f"{day} 24:00", "dmy") == datetime(2026, 3, 3)


@pytest.mark.parametrize(("other", "month"), [("3/25/2026", 3), ("25/3/2026 06:00", 2)])
def test_the_whole_file_settles_the_order(other, month):
    assert to_date("3/2/2026", day_order(["3/2/2026", "Saw", other])).month == month


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["3/2/2026", "4/2/2026"], "--dates dmy .* --dates mdy"),
        (["3/2/2026", "13/2/2026", "2/13/2026"], "all one way"),
        (["30.2.2026"], "no such date"),
        (["31.12.9999"], "outside the years 1900 to 8999; if it means no date"),
        (["2026-13-02"], "no such date"),
        (["Tue 3, 2026"], "'Tue' is no month"),
        (["3 Tuesday 2026 14:30"], "'Tuesday' is no month"),
        (["3 min 26"], "'min' is no month"),
        (["2 Foo 2026"], "no such date"),
        (["2026-03-02T06:00+01:00"], "no time zone"),
        (["10"], "not a date"),
    ],
)
def test_doubtful_dates_are_refused(cells, message):
    with pytest.raises(ValueError, match=message):
        to_date(cells[0], day_order(cells))
