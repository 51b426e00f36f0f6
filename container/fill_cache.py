"""Compiles the searches and prepares the demo city, as a server's first start would."""

from concurrent.futures import ThreadPoolExecutor

from routing.maps.library import city_source
from wellworn.cli.preparation import Preparation

Preparation([city_source(None)], "realistic").run(ThreadPoolExecutor(1))
