import os

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# The service lowers the priority of its background jobs. Beside other tests they would starve, and time out.
if hasattr(os, "nice"):
    os.nice(19)
