from .detector import AutoSearch as AutoSearch
from .detector import detect_auto as detect_auto
from .result import STRATEGIES as STRATEGIES
from .result import AutoResult as AutoResult
from .result import AutoWindow as AutoWindow
