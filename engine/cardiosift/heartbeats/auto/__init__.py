"""`auto`: the beat detector with no settings, for one clean lead or many noisy ones."""

from cardiosift.heartbeats.auto.detector import detect_auto
from cardiosift.heartbeats.auto.result import STRATEGIES, AutoResult, AutoWindow

__all__ = ["STRATEGIES", "AutoResult", "AutoWindow", "detect_auto"]
