import pytest

import gsched
from gsched.formats.native.writing import native_content

EXPORT = """order,step,machine,duration,due,weight,family,setup,wait,customer,tool
A,10,Saw,40,{},2,steel,10,,Acme,T1
A,20,Mill,200,{},2,Steel,25,60,Acme,T2
B,10,Mill,360,,,brass,,,Bolt,T1
"""
CALENDAR = {"begin": "2026-03-02 06:00", "unit": "minutes"}


@pytest.fixture
def read(write):
    return lambda text, **options: gsched.read(write("a.csv", text), **options)


def test_an_export_is_the_plant_that_it_describes(read):
    shop = read(EXPORT.format("2.3.2026 12:00", "3.3.2026"), shifts="Mon-Fri 06:00-14:00", **CALENDAR)
    first = {"times": {"Saw": 40}, "setup": 10, "step": 10, "details": {"tool": "T1"}}
    second = {"times": {"Mill": 200}, "setup": 25, "wait": 60, "step": 20, "details": {"tool": "T2"}}
    third = {"times": {"Mill": 360}, "step": 10, "details": {"tool": "T1"}}
    jobs = [
        {"name": "A", "due": "2026-03-03", "weight": 2, "family": "steel", "operations": [first, second]},
        {"name": "B", "family": "brass", "operations": [third]},
    ]
    jobs = [job | {"details": {"customer": name}} for job, name in zip(jobs, ("Acme", "Bolt"), strict=True)]
    meant = {"name": "a", "start": CALENDAR["begin"], "unit": "minutes", "machines": ["Saw", "Mill"], "jobs": jobs}
    assert native_content(shop) == native_content(
        gsched.read(meant | {"calendars": [{"shifts": "Mon-Fri 06:00-14:00"}]})
    )


@pytest.mark.parametrize("due", ["2026-03-04", "3/4/2026", "ASAP"])
def test_due_dates_need_no_flag_until_they_are_wanted(read, caplog, due):
    shop = read(text := EXPORT.format(due, due))
    assert (str(shop.objective), shop.has_due_dates, shop.rules) == ("makespan", False, ("set-ups", "waits"))
    assert "ignored the column 'due'" in caplog.text
    with pytest.raises(gsched.InputError, match="line 2, column 'due'"):
        read(text, objective="tardiness")


def test_the_order_of_day_and_month_comes_from_the_file_or_the_flag(read):
    def due(text, **options):
        return native_content(read(text, **CALENDAR | options))["jobs"][0]["due"]

    text = EXPORT.format("", "3/4/2026 08:00")
    with pytest.raises(gsched.InputError, match=r"--dates dmy .* --dates mdy"):
        due(text)
    assert (due(text, dates="dmy"), due(text, dates="mdy")) == ("2026-04-03 08:00", "2026-03-04 08:00")
    assert due(text.replace("T2", "3/25/2026")) == due(text, begin="2/27/2026") == "2026-03-04 08:00"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"begin": "2026-03-02"}, "add --unit"),
        ({"shifts": "Mon 06:00-14:00"}, "add --begin"),
        ({"begin": "soon"}, "not a date"),
        ({"shifts": "Mon"} | CALENDAR, "--shifts: 'Mon' is not a shift"),
    ],
)
def test_incomplete_calendars(read, options, message):
    with pytest.raises(gsched.InputError, match=message):
        read(EXPORT.format("", ""), **options)


def test_a_set_up_may_differ_between_machines(read):
    shop = read("job,op,machine,time (h),setup (min)\nA,1,Saw,2,300\nA,1,Mill,4,30\n")
    assert gsched.solve(shop, "exact").objective == 4.5


def test_a_mass_is_no_weight(read):
    assert read("task,machine,time,weight (kg)\nA,Saw,2,17\n").job_weights.tolist() == [1]


def test_a_flow_shop_takes_due_dates_and_weights(read):
    shop = read("job,Saw,Mill,due,weight\nA,1,2,2026-03-02 09:00,3\nB,3,4,,\n", problem="flowshop", **CALENDAR)
    assert (shop.times.tolist(), shop.due_dates(), shop.job_weights.tolist()) == ([[1, 2], [3, 4]], [180, None], [3, 1])


@pytest.mark.parametrize(("unit", "due"), [("hours", 42), ("seconds", 20260303)])
def test_eight_digits_are_a_date_unless_they_may_count_seconds(read, unit, due):
    assert read(EXPORT.format(20260303, 20260303), begin="2026-03-02 06:00", unit=unit).due_dates() == [due, None]


def test_a_date_that_lost_its_format_is_no_time(read):
    with pytest.raises(gsched.InputError, match=r"46094\.5 is a date as a spreadsheet counts days"):
        read(EXPORT.format("46094.5", "46094.5"), **CALENDAR)


@pytest.mark.parametrize(("problem", "words"), [("jobshop", "but did not plan by, the"), ("flowshop", "ignored the")])
def test_a_column_is_called_ignored_only_if_it_reaches_no_output(write, caplog, problem, words):
    gsched.read(write("a.csv", "job,Saw,Mill,Customer\nA,1,2,Acme\nB,3,4,Bolt\n"), problem=problem)
    assert [f"{words} column 'Customer'" in message for message in caplog.messages] == [True]
