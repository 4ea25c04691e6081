"""Sheets in the words and habits of other shops give the plant that they mean, or a question."""

import re
from pathlib import Path

import pytest

import instances
from instances.spelling.statuses import Status, read_status
from tests.files.test_judging import answers
from tests.files.test_reading import notes, routes
from tests.files.test_workbook_cells import rewrite

SAW_THEN_MILL = {
    "roman steps": "Job,Step,Machine,Time\nA,II,Mill,60\nA,I,Saw,30",
    "a step put in later": "Job,Op,Machine,Time\nA,10A,Mill,60\nA,10,Saw,30",
    "numbers in brackets": "Job,Operation,Machine,Time\nA,Face (20),Mill,60\nA,Cut (10),Saw,30",
    "a code and a name": "Job,Operation,Machine,Time\nA,OP20 Face,Mill,60\nA,OP10 Cut,Saw,30",
    "chinese ordinals": "工单,工序,设备,工时\nA,第2道,Mill,60\nA,第1道,Saw,30",
    "pairs of hours": "Job,Machine 1,Hours 1,Machine 2,Hours 2\nA,Saw,0.5,Mill,1",
    "pairs from pandas": "Job,Station,Minutes,Station.1,Minutes.1\nA,Saw,30,Mill,60",
    "minutes each": "Job,Machine,Qty,Setup min,Min each,Planned minutes\n"
    "A,Saw,10,10,2,30\nA,Mill,10,20,4,60",
    "a total in other words": "Job,Machine,Qty,Sec/pc,Load (h)\nA,Saw,60,30,0.5\nA,Mill,60,60,1",
    "kilos an hour": "Batch,Machine,Quantity (kg),Throughput (kg/h)\nA,Saw,50,100\nA,Mill,50,50",
    "metres a minute": "Job,Machine,Length (m),Speed (m/min)\nA,Saw,600,20\nA,Mill,600,10",
    "cases a minute": "Job,Line,Cases,Speed (cases per minute)\nA,Saw,600,20\nA,Mill,600,10",
    "a rate that is a time": "Job,Machine,Qty,Run rate (min/ea)\nA,Saw,10,3\nA,Mill,10,6",
    "fixed and variable": "Job,Machine,Qty,Fixed time,Variable time\nA,Saw,10,10,2\nA,Mill,10,0,6",
    "hundredths of an hour": "Auftrag;ArbPlatz;Zeit (Industrieminuten)\nA;Saw;50\nA;Mill;100",
    "actual pieces": "Auftrag;Maschine;Sollmenge;Istmenge;Min/Stk\nA;Saw;20;10;3\nA;Mill;20;0;3",
    "reported quantities": "工单,设备,计划数量,报工数量,单件工时\nA,Saw,20,10,3\nA,Mill,20,0,3",
    "the material's status": "Job,Machine,Time,Material status\nA,Saw,30,Delivered\nA,Mill,60,Open",
    "the payment's status": "Job,Machine,Time,Payment status\nA,Saw,30,Closed\nA,Mill,60,Closed",
    "pallets beside machines": "Job,Postcode,Saw,Mill,Pallets\nA,40213,30,60,1",
    "abbreviations": "Job,Machine,Qty,S/U (min),Minutes/C\nA,Saw,50,10,40\nA,Mill,50,0,120",
    "spanish abbreviations": "Orden;Máquina;Uds.;T. preparación;T. unitario\n"
    "A;Saw;10;10;2\nA;Mill;10;0;6",
    "pieces a machine hour": "Job,Wc,Qty Released,Pcs/Mch Hr\nA,Saw,10,20\nA,Mill,10,10",
    "times that are no work": "Job,Machine,Time,Mins late,Shelf life (h)\n"
    "A,Saw,30,5,48\nA,Mill,60,9,48",
    "hours and minutes apart": "Job,Machine,Hours,Minutes\nA,Saw,0,30\nA,Mill,1,0",
    "efficiency": "Job,Machine,Time,Efficiency %\nA,Saw,24,80\nA,Mill,60,100",
}


@pytest.fixture
def export(text_file):
    def make(**sheets):
        paths = [text_file(text, f"export/{name}.csv") for name, text in sheets.items()]
        return paths[0].parent

    return make


@pytest.mark.parametrize("kind", SAW_THEN_MILL)
def test_one_route_in_many_forms(text_file, kind):
    plant = instances.load(text_file(SAW_THEN_MILL[kind]))
    assert routes(plant) == {"A": [("Saw", 30), ("Mill", 60)]}


@pytest.mark.parametrize("text", ["50% complete", "Setup complete", "Material delivered"])
def test_what_is_complete_is_not_always_the_step(text):
    assert read_status(text) is Status.OPEN
    assert read_status("100% complete") is Status.FINISHED


def test_a_cycle_time_on_the_clock(text_file):
    assert answers(text_file("Job,Machine,Qty,Cycle time\nA,Saw,10,1:30")) == {
        "Cycle time=unit_duration": {"A": [("Saw", 900)]},
        "Cycle time=unit_duration_mmss": {"A": [("Saw", 15)]},
    }


def test_minutes_and_seconds_as_odoo_shows_them(text_file):
    found = answers(text_file("BoM,Operation,Work Center,Manual Duration\nA,Cut,Saw,60:00"))
    assert found["Manual Duration=duration_mmss"] == {"A": [("Saw", 60)]}


def test_business_centrals_run_time_beside_its_unit(text_file):
    path = text_file(
        "Prod. Order No.,Work Center No.,Input Quantity,Setup Time,Setup Time Unit of Meas. Code,"
        "Run Time,Run Time Unit of Meas. Code\nA,Saw,4,15,MINUTES,0.5,HOURS"
    )
    assert answers(path)["Run Time=unit_duration"] == {"A": [("Saw", 135)]}


def test_a_further_time_is_not_passed_over(text_file):
    found = answers(text_file("Job,Machine,Rigging (min),Run (min)\nA,Saw,15,30"))
    assert found["Rigging (min)=setup"] == {"A": [("Saw", 45)]}
    assert found["Rigging (min)=unused"] == {"A": [("Saw", 30)]}


def test_a_second_quantity_is_not_passed_over(text_file):
    rows = "A,Saw,10,6,1\nA,Mill,10,0,1\nB,Saw,10,6,1"
    found = answers(text_file(f"Job,Machine,Qty,Qty cleared,Min/pc\n{rows}"))
    assert found["Qty cleared=done"] == {"A": [("Saw", 4), ("Mill", 10)], "B": [("Saw", 4)]}


def test_an_op_that_is_an_order(text_file):
    path = text_file("OP;Máquina;Quantidade;Peças por hora\n501;Prensa;500;120")
    assert routes(instances.load(path)) == {"501": [("Prensa", 250)]}


@pytest.mark.parametrize(("header", "first", "second"), [("Item", "X", "Y"), ("Line", "1", "2")])
def test_the_lines_of_an_order_are_no_alternatives(text_file, header, first, second):
    path = text_file(
        f"Order,{header},Op,Machine,Time\nS,{first},10,Saw,1\nS,{first},20,Mill,2\n"
        f"S,{second},10,Laser,3\nT,{first},10,Saw,1\nT,{first},20,Mill,2"
    )
    assert routes(instances.load(path)) == {
        f"S {first}": [("Saw", 1), ("Mill", 2)],
        f"S {second}": [("Laser", 3)],
        "T": [("Saw", 1), ("Mill", 2)],
    }


def test_a_machine_has_one_efficiency(text_file, refusal):
    path = text_file("Job,Machine,Time,Efficiency\nA,Saw,8,80%\nB,Saw,9,90%")
    assert "row 3: An earlier row gives Saw another efficiency" in refusal(path)


def test_the_moulds_of_a_single_sheet(text_file):
    path = text_file("Job,Machine,Mould,Time\nA,P1,M7,4\nB,P2,M7,4")
    plant = instances.load(path, columns={"Mould": "needs"})
    assert list(plant.pools) == ["M7"]


@pytest.mark.parametrize("top", ["", "O1,O2,O3\n", "1,2,3\n"])
def test_matrices_with_no_names_for_jobs(export, top):
    path = export(a=f"{top}20,15,9\n25,30,8", b=f"{top}1,2,3\n2,1,3")
    assert routes(instances.load(path)) == {
        "1": [("1", 20), ("2", 15), ("3", 9)],
        "2": [("2", 25), ("1", 30), ("3", 8)],
    }


def test_matrices_with_jobs_and_no_header(export):
    plant = instances.load(export(a="J1,20,15\nJ2,25,30", b="J1,Saw,Mill\nJ2,Mill,Saw"))
    assert routes(plant) == {"J1": [("Saw", 20), ("Mill", 15)], "J2": [("Mill", 25), ("Saw", 30)]}
    assert "It has no header" in notes(plant)


def test_holidays_with_no_header(folder):
    tables = instances.read_tables(folder(Feiertage="2027-01-01,Neujahr\n2027-05-01,Mai"))
    assert [row["end"] for row in tables["downtime"].rows] == ["2027-01-01", "2027-05-01"]


@pytest.mark.parametrize("heads", ["Orders", "SO header"])
def test_lines_take_the_date_and_status_of_their_head(export, heads):
    path = export(
        **{heads: "order_no,due,status\nS,2027-01-04,open\nT,2027-01-05,cancelled"},
        lines="id,order_no,item,qty,status\n1,S,X,10,open\n2,T,X,1,open",
        routing="item,op,machine,min/pc\nX,10,Saw,2",
    )
    plant = instances.load(path, start="2027-01-04")
    assert routes(plant) == {"S": [("Saw", 20)]}
    assert plant.orders["S"].due == 1440


SUPPLIES = {
    "odoo": {
        "Bills of Materials": "Product,Quantity,BoM Lines/Component,BoM Lines/Quantity\n"
        "X,2,Leg,6\n,,Seat,2",
        "stock.quant": "Product,Location,Quantity On Hand\nLeg,WH,90\nSeat,WH,40",
    },
    "erpnext": {
        "BOM": "Item,Quantity,Item Code (Items),Qty (Items)\nX,2,Leg,6\n,,Seat,2",
        "Bin": "Item Code,Warehouse,Actual Qty\nLeg,WH,90\nSeat,WH,40",
    },
    "business central": {
        "Production BOM Line": "Production BOM No.,Line No.,Type,No.,Quantity per\n"
        "X,10000,Item,Leg,3\nX,20000,Item,Seat,1",
        "Items": "No.,Description,Inventory\nLeg,Beech,90\nSeat,Oak,40",
    },
    "sap": {
        "BOM": "Material,Base quantity,Item,Component,Component quantity\n"
        "X,100,0010,Leg,300\nX,100,0020,Seat,100",
        "Stock": "Material,Plant,Unrestricted\nLeg,1000,90\nSeat,1000,40",
    },
    "german": {
        "Stückliste": "Material;Komponente;Komponentenmenge\nX;Leg;3\nX;Seat;1",
        "Lagerbestand": "Material;Frei verwendbar\nLeg;90\nSeat;40",
    },
    "a planner": {
        "Bill of materials": "Parent item,Component,Qty per\nX,Leg,3\nX,Seat,1",
        "Inventory": "Item,On hand\nLeg,90\nSeat,40",
    },
}


@pytest.mark.parametrize("system", SUPPLIES)
def test_materials_and_stock_as_systems_export_them(export, system):
    path = export(
        Orders="Order,Item,Qty,Max lot size\nA,X,20,10",
        Routing="Item,Op,Work center,Min per piece\nX,10,Saw,2",
        **SUPPLIES[system],
    )
    tables = instances.load(path).tables
    taken = [(row["product"], row["item"], row["quantity"]) for row in tables["materials"].rows]
    assert taken == [("X", "Leg", "3"), ("X", "Seat", "1")]
    stock = {row["item"]: row["quantity"] for row in tables["stock"].rows}
    assert stock == {"Leg": "90", "Seat": "40"}
    assert tables["orders"].rows[0]["lot_size"] == "10"


@pytest.mark.parametrize(("shown", "minutes"), [("1,1 h", 67.5), ("1.13E+00", 1.125)])
def test_a_unit_in_an_ods_number_format(folder, tmp_path, shown, minutes):
    path = tmp_path / "a.ods"
    plant = folder(routings="product,step,machine,duration\nA,10,Saw,1.125")
    instances.write_tables(instances.read_tables(plant), path)
    rewrite(path, "content.xml", lambda xml: re.sub(r"(?<=<text:p>)1\.125", shown, xml))
    assert routes(instances.load(path)) == {"A": [("Saw", minutes)]}


def test_a_unit_in_an_xls_number_format_is_asked_for(refusal):
    path = Path(__file__).parent / "samples" / "hours-in-format.xls"
    assert "--unit hour" in refusal(path)
    plant = instances.load(path, unit="hour")
    assert (plant.scale.unit, routes(plant)) == ("hour", {"A": [("Saw", 1.5)]})
