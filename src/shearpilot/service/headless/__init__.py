"""One process for all the rigs of a PC."""
