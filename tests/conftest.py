"""Make every run the same: property tests are seeded, remember nothing, and do not depend on the machine's speed."""

from hypothesis import HealthCheck, settings

import sage_dfasy  # noqa: F401  (starts Sage, whose modules the tests import)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
