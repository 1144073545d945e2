import pytest

import gsched

NAMES = {
    "cp1252": ["Säge", "Fräse", "OPERAÇÃO", "Größe 5°", "Perçage à sec"],
    "cp1250": ["Piła", "Tokarka", "Wiertarka stołowa"],
    "cp1251": ["Пила", "Токарный станок", "ПРЕСС"],
    "cp1253": ["Πριόνι", "Τόρνος", "Φρέζα"],
    "gbk": ["车", "铣床", "钻床A", "磨床", "数控加工中心"],
    "cp932": ["旋盤", "フライス盤", "ボール盤"],
    "big5": ["車床", "銑床", "鑽床", "磨床"],
    "cp949": ["선반", "밀링", "드릴", "연삭기", "용접기"],
}


def table(write, names, encoding):
    rows = "".join(f"J{number},{name},1\n" for number, name in enumerate(names))
    return write("a.csv", f"job,machine,duration\n{rows}".encode(encoding))


@pytest.mark.parametrize("encoding", NAMES)
def test_a_code_page_is_told_from_its_words(write, encoding):
    assert list(gsched.read(table(write, NAMES[encoding], encoding)).machines) == NAMES[encoding]


@pytest.mark.parametrize(("encoding", "name"), [(key, name) for key, names in NAMES.items() for name in names])
def test_a_single_name_is_right_or_asked_about(write, encoding, name):
    path = table(write, [name], encoding)
    try:
        shop = gsched.read(path)
    except gsched.InputError as error:
        assert f"--encoding {encoding}" in str(error)
        shop = gsched.read(path, encoding=encoding)
    assert shop.machines == (name,)


def test_a_wrong_encoding_is_refused(write):
    with pytest.raises(gsched.InputError, match="line 2: this is not ascii"):
        gsched.read(table(write, ["Säge"], "cp1252"), encoding="ascii")
    with pytest.raises(gsched.InputError, match="unknown encoding 'rot13'"):
        gsched.read("workshop", encoding="rot13")
