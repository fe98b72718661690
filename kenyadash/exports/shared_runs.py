"""Services for `compare` whose simulations also fill the cache for the rest of a file."""

import copy
from collections.abc import Callable
from typing import Any

from kenyadash.core.counties import Place
from kenyadash.exports.order import Order
from kenyadash.scenarios.comparison import DEFAULT_MEASURES
from kenyadash.scenarios.engine import Collector
from kenyadash.scenarios.hospitals import has_hospitals, patient_draws
from kenyadash.scenarios.scenario import Scenario
from kenyadash.scenarios.service import Service


def counting_patients(service: Service, place: Place) -> Service:
    if not has_hospitals(service.model):
        return service
    return _also_asking(service, lambda shared, scenario: patient_draws(shared, scenario, place))


def with_daily_results(service: Service, order: Order) -> Service:
    # Many places' results may not fit in the cache. With the comparison's own measures, the
    # question would wait for itself.
    if len(order.places) > 1 or tuple(dict.fromkeys(order.measures)) == DEFAULT_MEASURES:
        return service
    return _also_asking(
        service, lambda shared, scenario: shared.curves(scenario, order.places, order.measures)
    )


def _also_asking(service: Service, question: Callable[[Service, Scenario], object]) -> Service:
    """Before it simulates a scenario, it asks `question`. One run then serves for both."""

    def run(scenario: Scenario, *collectors: Collector) -> None:
        waiting = list(collectors)

        def run_with_waiting(_: Scenario, *others: Collector) -> None:
            service.run(scenario, *waiting, *others)
            waiting.clear()

        question(_running_by(service, run_with_waiting), scenario)
        if waiting:
            service.run(scenario, *waiting)

    return _running_by(service, run)


def _running_by(service: Service, run: Callable[..., None]) -> Service:
    twin: Any = copy.copy(service)
    twin.run = run
    return twin
