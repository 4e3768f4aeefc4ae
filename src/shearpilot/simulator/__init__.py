"""A shear frame and its specimen, played behind the wire."""
