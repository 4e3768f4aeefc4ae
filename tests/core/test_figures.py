import pytest

from shearpilot.core.figures import fixed, significant


@pytest.mark.parametrize(("value", "text"), [(49.05, "49.1"), (-0.04, "0.0"), (-2.25, "-2.3"), (7, "7.0")])
def test_a_half_rounds_up_and_zero_has_no_sign(value, text):
    assert fixed(value, 1) == text


@pytest.mark.parametrize(
    ("value", "text"), [(9.96, "10"), (1234, "1200"), (0.0000123, "0.000012"), (0, "0.0")]
)
def test_significant_figures_have_no_exponent(value, text):
    assert significant(value, 2) == text
