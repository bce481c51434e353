"""A day as a Gymnasium environment. Importing this registers it as `dvrplab/Dispatch-v0`."""

from sim.errors import missing_extra

try:
    import gymnasium
except ImportError:
    raise missing_extra("dvrplab.gym", "gym") from None

gymnasium.register("dvrplab/Dispatch-v0", "dvrplab.gym.environment:DispatchEnv")
