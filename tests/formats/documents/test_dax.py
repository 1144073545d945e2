import pytest

import gsched
from tests.formats.files import arcs, routes

DAX = """<?xml version="1.0" encoding="UTF-8"?>
<adag xmlns="http://pegasus.isi.edu/schema/DAX">
  <job id="mix" runtime="1.5"><uses file="dough" link="output" size="9"/></job>
  <job id="bäke"><profile namespace="pegasus" key="runtime">4</profile></job>
  <child ref="bäke"><parent ref="mix"/></child>
</adag>"""


@pytest.mark.parametrize("text", [DAX, f"\n{DAX}", DAX.replace("UTF-8", "UTF-16").encode("utf-16")])
def test_runtimes_and_arcs(write, text):
    shop = gsched.read(write("a.xml", text), speeds=[1, 2])
    assert routes(shop) == {"mix": [{"M1": 1.5, "M2": 0.75}], "bäke": [{"M1": 4, "M2": 2}]}
    assert arcs(shop) == {("mix", "bäke")}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("", "", "add --machines"),
        (' runtime="1.5"', "", "line 3: mix has no runtime"),
        ('"1.5"', '"-1"', "line 3 .*runtime of mix"),
        ('ref="mix"', 'ref="mixx"', "line 5: unknown parent 'mixx'"),
        ("</child>", "", "line 6: not valid XML"),
        ("<adag ", '<!DOCTYPE adag [<!ENTITY a "b">]><adag ', "remove the DOCTYPE"),
    ],
)
def test_faults_are_refused(write, old, new, message):
    with pytest.raises(gsched.InputError, match=message):
        gsched.read(write("a.dax", DAX.replace(old, new)))
