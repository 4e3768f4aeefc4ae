"""Write the API's description, from which the page's scripts get their types."""

import json
from pathlib import Path

from shearpilot.service.config import HttpSettings
from shearpilot.service.http.app import create_app

path = Path(__file__).resolve().parent.parent / "build" / "openapi.json"
path.parent.mkdir(exist_ok=True)
path.write_text(json.dumps(create_app(None, HttpSettings()).openapi()), encoding="utf-8")
