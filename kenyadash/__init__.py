"""COVID-19 in Kenya's 47 counties: fitted models, scenarios and briefings.

The supported interfaces are the command line, the HTTP API and the stored formats. Python modules
under this package are internal.
"""

__version__ = "1.0.0"
__all__ = ["__version__"]
