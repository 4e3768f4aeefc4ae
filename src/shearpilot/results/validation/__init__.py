"""How well whole multistage tests would have done on a laboratory's own single-stage tests."""
