"""CardioSift: find heartbeats in multichannel recordings that motion has spoiled.

The public names are those in `__init__.pyi`, each loaded when it is first used. Submodules may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
