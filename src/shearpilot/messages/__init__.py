"""Messages as data, and the one catalogue, unit table and rounding rule that make text of them."""

from shearpilot.messages.message import Message
from shearpilot.messages.units import Quantity

__all__ = ["Message", "Quantity"]
