"""The site's pages. Each module or package here that exposes `PAGE` is one."""

import importlib
import pkgutil

from kenyadash.web.page import Page


def discover_pages() -> list[Page]:
    modules = (
        importlib.import_module(f"{__name__}.{found.name}")
        for found in pkgutil.iter_modules(__path__)
    )
    pages = [module.PAGE for module in modules if hasattr(module, "PAGE")]
    return sorted(pages, key=lambda page: page.order)
