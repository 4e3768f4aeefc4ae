import pytest

from shearpilot.messages.numbers import fixed, short, significant


@pytest.mark.parametrize(("value", "text"), [(49.05, "49.1"), (-0.04, "0.0"), (-2.25, "-2.3"), (7, "7.0")])
def test_a_half_rounds_up_and_zero_has_no_sign(value, text):
    assert fixed(value, 1) == text


@pytest.mark.parametrize(
    ("value", "text"), [(9.96, "10"), (1234, "1200"), (0.0000123, "0.000012"), (0, "0.0")]
)
def test_significant_figures_have_no_exponent(value, text):
    assert significant(value, 2) == text


def test_every_form_rounds_a_half_up():
    assert (fixed(0.125, 2), significant(0.125, 2), short(0.125, 2)) == ("0.13", "0.13", "0.13")


def test_a_limit_is_rounded_to_a_number_that_it_allows():
    assert (short(1.2399, 3, "down"), short(1.2301, 3, "up"), short(1200.0)) == ("1.23", "1.24", "1200")
