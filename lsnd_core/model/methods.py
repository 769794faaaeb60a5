"""The four ways to design a service that Lan, Tao and Wu (2023) compare, under their names and plain ones."""

from typing import NamedTuple

from lsnd_core.model.problem import SpeedRule


class Method(NamedTuple):
    alias: str
    speed_rule: SpeedRule
    keep_rotation: bool = False


DEFAULT_METHOD = "lsnd"
METHODS = {
    "lsnd": Method("two-speeds", SpeedRule.TWO),
    "eca-lsnd": Method("one-speed", SpeedRule.ONE),
    "des-lsnd": Method("design-speed", SpeedRule.DESIGN),
    "mpnw-lro": Method("keep-rotation", SpeedRule.TWO, keep_rotation=True),
}
