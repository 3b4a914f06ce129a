from hypothesis import HealthCheck, settings

# A kernel's first call compiles it, so no example can be held to a time.
settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")
