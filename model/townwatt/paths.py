"""Where the app and its data lie: inside the package when installed from a wheel, else in the checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
DASHBOARD = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard" / "app.py").is_file() else _PACKAGE.parents[1]
CATALOGUES = DASHBOARD / "data" / "catalogues"
EXAMPLES = DASHBOARD / "data" / "examples"
