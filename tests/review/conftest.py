from tests.exporting.conftest import project

__all__ = ["project"]
