from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exacthorizon.files.sheets.spelling import readings


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("007", "7"),
        ("+3", "3"),
        ("−3", "-3"),
        ("3-", "-3"),
        ("-0.0", "0"),
        (".5", "0.5"),
        ("100.", "100"),
        ("0,125", "0.125"),
        ("1234.500", "1234.5"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1 234,5", "1234.5"),
        ("1\u00a0234", "1234"),
        ("1\u202f234", "1234"),
        ("1'234.5", "1234.5"),
        ("1’234", "1234"),
        ("1.234.567", "1234567"),
        ("12,34,567", "1234567"),
        ("-$5", "-5"),
        ("$-5", "-5"),
        ("12,50 €", "12.5"),
        ("CHF 12.50", "12.5"),
        ("($1,200.00)", "-1200"),
        ("10,5 %", "10.5%"),
        ("1E-30", "1e-30"),
        ("1.234E+05", "123400"),
        ("1 / 3", "1/3"),
        ("１２", "12"),
        ('="12"', "12"),
        ("0.1234567890123456789012345678901234567890123", "0.1234567890123456789012345678901234567890123"),
    ],
)
def test_a_plain_number_has_one_reading(cell, number):
    assert set(readings(cell).values()) == {number}


def test_three_digits_after_one_mark_have_two_readings():
    assert readings("1,250") == {".": "1250", ",": "1.25"}
    assert readings("1.250") == {".": "1.25", ",": "1250"}


@pytest.mark.parametrize(
    "cell",
    [
        "",
        "-",
        "--3",
        "1,2,3",
        "1 2",
        "12 34",
        "1.2.2024",
        "1/0",
        "01/02",
        "3/2024",
        "10-12",
        "5k",
        "10²",
        "1 1/2",
        "nan",
    ],
)
def test_other_text_has_none(cell):
    assert not readings(cell)


@given(st.integers(-(10**40), 10**40), st.integers(0, 8), st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"]))
def test_any_locale_reads_back_exactly(units, places, marks):
    value = Decimal(f"{units}e-{places}")
    cell = f"{value:,f}".translate(str.maketrans(",.", marks))
    assert Fraction(readings(cell)[marks[1]]) == value
