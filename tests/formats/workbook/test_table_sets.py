"""Exports in several tables, in the shapes that ERP systems and public data sets give them."""

import json
from pathlib import Path

import pytest

import gsched
from gsched.formats.native.writing import native_content
from tests.formats.files import arcs, routes, workbook

ORDERS = "Order,Item,Qty,Due\nA,Hinge,10,50\nB,Bolt,4,30\nC,Hinge,2,90"
ROUTINGS = "Item,Step,Machine,Time per piece\nHinge,10,Saw,2\nHinge,20,Mill,3\nBolt,10,Mill,5\nUnsold,10,Saw,1"
OPERATIONS = "Order,Step,Machine,Duration\nA,10,Saw,2\nA,20,Mill,3\nB,10,Mill,5"
MADE = {"A": [{"Saw": 20}, {"Mill": 30}], "B": [{"Mill": 20}], "C": [{"Saw": 4}, {"Mill": 6}]}


@pytest.fixture
def files(write):
    return lambda **tables: [write(f"{name}.csv", text) for name, text in tables.items()]


def refusal(source, **options):
    with pytest.raises(gsched.InputError) as error:
        gsched.read(source, **options)
    return str(error.value)


def test_files_their_folder_and_a_workbook_are_one_plant(files, write, tmp_path):
    paths = files(a=ORDERS, b=ROUTINGS)
    assert routes(gsched.read(paths)) == routes(gsched.read(tmp_path)) == MADE
    assert routes(gsched.read(write("c.xlsx", workbook(One=ROUTINGS, Two=ORDERS)))) == MADE


def test_every_command_takes_several_files_and_a_plan_may_go_into_their_folder(cli, files):
    names = [path.name for path in files(orders=ORDERS, routings=ROUTINGS)]
    for plan in ("plan.csv", "plan.xlsx", "plan.xlsx"):
        cli("solve", ".", "--alg", "greedy", "-o", plan)
    assert "valid schedule" in cli("check", *names, "plan.csv").stdout
    assert "product: Hinge" in cli("convert", *names).stdout and Path(names[1]).read_text() == ROUTINGS
    cli("convert", *names, "all.yaml")
    assert routes(gsched.read("all.yaml")) == MADE
    cli("solve", ".", "--alg", "greedy", "-o", "orders.csv", status=2)
    assert Path("orders.csv").read_text() == ORDERS


def test_inspect_shows_the_tables_the_joins_and_an_order(cli, files):
    shown = json.loads(cli("inspect", *map(str, files(backlog=ORDERS, steps=ROUTINGS)), "--json").stdout)
    assert {table["name"]: table["role"] for table in shown["tables"]} == {"backlog": "orders", "steps": "routings"}
    assert shown["joins"] == ["steps.Item = backlog.Item"]
    assert shown["first_job"] == "A (10 of Hinge) takes 20 on Saw, then 30 on Mill; it is due at 50"


def test_a_saved_reading_is_applied_under_the_flags(cli, files):
    paths = list(map(str, files(orders=ORDERS.replace("Due", "Wanted"), routings=ROUTINGS.replace(" per piece", ""))))
    cli("inspect", *paths, "--save", "never.yaml", status=2)
    cli("inspect", *paths, "--column", "quantity=Qty", "--unit", "hours", "--save", "reading.yaml")
    shop = gsched.read(paths, reading="reading.yaml", column={"due": "Wanted"}, unit="minutes")
    assert (routes(shop), shop.due_dates(), shop.unit) == (MADE, [50, 30, 90], "minutes")
    assert (
        not Path("never.yaml").exists() and "unit: hours" in cli("convert", *paths, "--reading", "reading.yaml").stdout
    )
    Path("reading.yaml").write_text("unit: hours\ncolum: [quantity=Qty]\n")
    assert "line 2" in cli("inspect", *paths, "--reading", "reading.yaml", status=2).stderr


def test_a_heading_that_two_tables_have_is_named_with_its_table(files):
    paths = files(orders=ORDERS, routings=ROUTINGS.replace(" per piece", ""), machines="Machine,Qty\nSaw,1\nMill,2")
    assert "--column quantity=orders.Qty" in refusal(paths)
    for column in ("quantity=orders.Qty", "quantity=Qty"):
        assert routes(gsched.read(paths, column=column))["B"] == [{"Mill 1": 20, "Mill 2": 20}]
    assert routes(gsched.read(paths, ignore="orders.csv.Qty"))["B"] == [{"Mill 1": 5, "Mill 2": 5}]
    assert "no column 'Qtty'; did you mean 'Qty'" in refusal(paths, column="quantity=Qtty")


@pytest.mark.parametrize(
    ("other", "flag"),
    [
        ("Machine,Capacity\nSaw,1\nMill,2", "--column count=Capacity"),
        ("Machine,Speed\nSaw,1\nMill,1.5", "--column efficiency=Speed"),
        ("Order,Quantity\nA,10\nB,4", "--column quantity=Quantity"),
        ("Order,Needed\nA,10\nB,4", "--column due=Needed"),
        ("One,Two\nA,B\nB,A", "--table links=other"),
        ("Job,Due\nX,10\nY,4", "--table ignore=other"),
        ("Colour,Litres\nred,10", "--table ignore=other"),
    ],
)
def test_what_could_change_the_answer_is_asked_about(files, other, flag):
    assert flag in refusal(files(operations=OPERATIONS, other=other), objective="tardiness")


def test_orders_that_join_nothing_are_refused(files, write):
    strangers = ORDERS.replace("Hinge", "H-1").replace("Bolt", "B-1")
    for source in (
        files(orders=strangers, routings=ROUTINGS),
        write("a.xlsx", workbook(Orders=strangers, Routings=ROUTINGS)),
    ):
        assert "no order has any operations" in refusal(source)


def test_stock_is_not_taken_for_orders(write):
    path = write("a.xlsx", workbook(Steps=ROUTINGS, Stock="Item,Qty\nHinge,900\nBolt,12"))
    assert routes(gsched.read(path))["Hinge"] == [{"Saw": 2}, {"Mill": 3}]


def test_lines_of_one_order_and_orders_without_names_or_routings(files, caplog):
    lines = "Order,Item,Qty\n7,Hinge,1\n7,Bolt,1\n8,Bolt,2\n9,Bought,5"
    assert gsched.read(files(orders=lines, routings=ROUTINGS)).job_names == ("7 / Hinge", "7 / Bolt", "8")
    assert "the product 'Bought' has no routing; left out 9" in caplog.text
    demand = "Item,Qty\nBolt,1\nHinge,1\nBolt,2"
    assert gsched.read(files(orders=demand, routings=ROUTINGS)).job_names == ("Bolt #1", "Hinge", "Bolt #2")


def test_sap_has_base_quantities_units_and_padded_numbers(files):
    steps = "Material;Vorgang;Arbeitsplatz;Basismenge;Rüstzeit;Einheit;Maschinenzeit;Einheit\n"
    steps += "004711;0010;SAEGE;10;15;MIN;5;MIN\n004711;0020;FRAESE;100;0,5;H;2;H"
    shop = gsched.read(files(AUFK="Auftrag;Material;Sollmenge\n1000123;4711;100\n1000124;4711;50", PLPO=steps))
    assert (routes(shop)["1000123"], shop.own_setups[:2].tolist()) == ([{"SAEGE": 50}, {"FRAESE": 120}], [15, 30])


def test_a_normalised_data_set(files):
    paths = files(
        jobs="job_id,due_date\n1,20\n2,15",
        operations="op_id,job_id,sequence\n1,1,2\n2,1,1\n3,2,1\n4,2,2",
        processing_times="op_id,machine_id,processing_time\n1,1,5\n1,2,6\n2,2,4\n3,2,3\n4,1,7",
    )
    assert routes(shop := gsched.read(paths)) == {"1": [{"2": 4}, {"1": 5, "2": 6}], "2": [{"2": 3}, {"1": 7}]}
    assert shop.due_dates() == [20, 15]


def test_a_fault_in_a_column_that_was_looked_up_names_its_own_file(files):
    paths = files(tasks="task,duration\nA,3\nB,-4", eligible="task,machine\nA,M1\nA,M2\nB,M2")
    assert "tasks.csv, line 3" in refusal(paths)


def test_routings_through_products_and_machines_by_what_they_can_do(files):
    paths = files(
        orders="order_id,product_id,quantity\nO1,P1,10\nO2,P2,20",
        products="product_id,routing_id,family\nP1,R1,steel\nP2,R2,brass",
        routing="routing_id,step,process,minutes_per_unit\nR1,1,cutting,2\nR1,2,milling,3\nR2,1,cutting,1",
        machines="machine_id,capabilities,efficiency\nM1,cutting;milling,100\nM2,milling,125%",
    )
    assert routes(shop := gsched.read(paths)) == {"O1": [{"M1": 20}, {"M1": 30, "M2": 24}], "O2": [{"M1": 20}]}
    assert shop.setups.families == ("", "brass", "steel")


def test_links_by_job_by_step_and_by_id(files):
    assert ("A", "B") in arcs(gsched.read(files(operations=OPERATIONS, edges="from,to\nA,B")))
    shop = gsched.read(files(operations=OPERATIONS, links="Order,Step,Predecessor,Lag\nA,20,B,4"))
    assert shop.lags.tolist() == [[2, 1, 4]]
    tasks, links = "ID,Task,Duration\n1,Dig,2\n2,Pour,3", "Successor,Predecessor,Type\n2,1,{}"
    assert arcs(gsched.read(files(tasks=tasks, links=links.format("FS")), no_machine=True)) == {("Dig", "Pour")}
    assert "not finish to start" in refusal(files(tasks=tasks, links=links.format("SS")), no_machine=True)


def test_a_set_up_by_machine_is_needed_between_two_orders_of_one_product(files):
    steps = "Item,Step,Machine,Duration,Setup\nHinge,1,A,1,5\nHinge,1,B,90,7"
    assert gsched.solve(files(orders="Order,Item\n1,Hinge\n2,Hinge", routings=steps), "exact").objective == 12


def test_a_flow_shop_from_demand_and_times(files):
    paths = files(demand="Product,Quantity,Due\nA,10,100\nB,5,60", times="Product,Cut,Sew\nA,1,2\nB,4,2\nC,9,9")
    content = native_content(gsched.read(paths, problem="flowshop", column="quantity=Quantity"))
    assert (content["problem"], content["times"], content["due"]) == ("flowshop", [[10, 20], [20, 10]], [100, 60])


def test_the_quantity_of_the_earlier_template_stays_a_label(write):
    sheets = {"Settings": "unit,minutes", "Orders": "order,part,quantity\nA,Hinge,24\nB,Bolt,ca. 5"}
    content = native_content(gsched.read(write("a.xlsx", workbook(**sheets, Operations=OPERATIONS))))
    assert content["jobs"][0]["details"] == {"part": "Hinge", "quantity": "24"}
    assert content["jobs"][0]["operations"][0]["times"] == {"Saw": 2}


@pytest.mark.parametrize("key", ["Bill of Material", "style_id"])
def test_orders_find_their_routings_by_any_key_that_both_have(files, key):
    assert routes(gsched.read(files(made=ORDERS.replace("Item", key), how=ROUTINGS.replace("Item", key)))) == MADE


def test_a_second_list_of_orders_is_asked_about_and_then_added(files, tmp_path):
    files(orders_feb="Order,Item,Qty,Due\nC,Hinge,2,90", orders_jan=ORDERS.rpartition("\n")[0], routings=ROUTINGS)
    assert "--table orders=orders_jan" in refusal(tmp_path)
    assert routes(gsched.read(tmp_path, table=["orders=orders_jan", "orders=orders_feb"])) == MADE


def test_links_hold_beside_times_whose_heading_is_unknown(write):
    sheets = workbook(Tasks="Task,Machine,Effort\nA,M1,5\nB,M2,3", Links="Predecessor,Successor\nA,B")
    assert gsched.solve(write("a.xlsx", sheets), "greedy").objective == 8


@pytest.mark.parametrize(
    ("sheet", "flag"),
    [(",red,blue\nred,0,8\nblue,4,0", "--table setups=Other"), ("First,Then\nA,B\nB,C", "--table links=Other")],
)
def test_a_sheet_that_leads_from_name_to_name_is_asked_about(write, sheet, flag):
    jobs = "Job,Machine,Duration,Family\nA,L1,7,red\nB,L1,15,blue\nC,L1,1,blue"
    assert flag in refusal(write("a.xlsx", workbook(Jobs=jobs, Other=sheet)))


@pytest.mark.parametrize("headings", ["Previous colour,Next colour", "From SKU,To SKU", "Von Familie,Nach Familie"])
def test_set_ups_lead_between_the_values_of_any_column(files, headings):
    jobs = "Job,Machine,Duration,Colour\nA,L1,7,red\nB,L1,15,blue"
    paths = files(jobs=jobs, cleaning=f"{headings},Minutes\nred,blue,8\nblue,red,4")
    assert gsched.solve(paths, iterations=50).objective == 26


def test_two_versions_of_a_routing_are_not_merged(files):
    routings = "Item,Version,Step,Machine,Time per piece\nHinge,1,10,Saw,2\nHinge,2,10,Laser,1\nBolt,1,10,Saw,1"
    assert "keep the rows of one version" in refusal(files(orders=ORDERS, routings=routings))


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"orders": "Order,Item,Qty"}, "there are no orders under the header"),
        ({"machines": "Machine,Efficiency\nSaw,about 1\nMill,0.8"}, "line 2, column 'Efficiency'"),
        ({"machines": "Machine,Count\nSaw,one\nMill,2"}, "line 2, column 'Count'"),
    ],
)
def test_a_faulty_table_is_refused_and_not_left_out(files, tables, cause):
    assert cause in refusal(files(**{"orders": ORDERS, "routings": ROUTINGS} | tables))


def test_the_numbers_of_steps_are_not_taken_for_those_of_orders(files):
    paths = files(
        backlog="Ticket,Item,Due\n1,Hinge,9\n2,Bolt,7\n3,Hinge,8",
        how="What,Step,Machine,Duration\nHinge,1,Saw,2\nHinge,2,Mill,3\nBolt,1,Mill,5",
    )
    assert gsched.read(paths).job_names == ("1", "2", "3")


@pytest.mark.parametrize(
    ("name", "matrix"),
    [
        ("setups", "From / To (min),A,B\nA,0,45\nB,90,0"),
        ("setups", "Minutes,A,B\nA,0,45\nB,90,0"),
        ("setups", "Changeover times in minutes,,\n,A,B\nA,0,45\nB,90,0"),
        ("setup_minutes", "To \\ From,A,B\nA,0,90\nB,45,0"),
    ],
)
def test_a_matrix_of_set_ups_says_its_unit_and_its_direction(files, name, matrix):
    shop = gsched.read(files(**{"jobs": "Job,Family,Machine,Hours\nP1,A,L1,2\nP2,B,L1,3", name: matrix}))
    assert {"from": "A", "to": "B", "time": 0.75} in native_content(shop)["setups"]


def test_counts_hold_for_machines_under_any_heading(files):
    paths = files(ops=OPERATIONS.replace("Machine", "Department"), sizes="Department,Number of machines\nSaw,1\nMill,2")
    assert gsched.read(paths).machines == ("Saw", "Mill 1", "Mill 2")


@pytest.mark.parametrize(
    ("orders", "flag"),
    [
        ("Order,Item,Qty ordered,Qty remaining\nA,Hinge,10,4\nB,Bolt,4,4", "quantity=Qty remaining"),
        ("Item,Week 1,Week 2\nHinge,10,4\nBolt,4,0", "quantity=Week 1"),
    ],
)
def test_an_unclear_demand_is_asked_about(files, orders, flag):
    assert flag in refusal(files(demand=orders, routings=ROUTINGS))


def test_a_table_of_rates_with_a_column_for_each_line(write):
    sheets = {"Orders": ORDERS, "Rates (units per hour)": "Item,Line 1,Line 2\nHinge,5,2\nBolt,4,"}
    assert routes(gsched.read(write("a.xlsx", workbook(**sheets)), problem="tasks"))["A"] == [
        {"Line 1": 2, "Line 2": 5}
    ]


def test_a_machine_in_the_name_of_its_set_ups_is_no_unit(write):
    jobs = "Job,Family,Machine,Hours\nP1,A,Line by day,2\nP2,B,Line by day,3"
    sheets = workbook(**{"Jobs": jobs, "Setups Line by day": ",A,B\nA,0,1\nB,1,0"})
    assert gsched.solve(write("a.xlsx", sheets), "greedy").objective == 6
