from hypothesis import HealthCheck, Phase, settings

from tests.support.build import COMPILED

# Trees are drawn from a seed, which shrinking cannot simplify, so it would only cost minutes.
settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=100 if COMPILED else 20,
    deadline=None,
    database=None,
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
