from kenyadash.models.pandemic.epidemic import solver_inputs
from kenyadash.models.runs import Posterior
from kenyadash.models.transmission.equations import daily_strengths


def strength(draws, schedule, vaccinated):
    """The pandemic model's, as (days, draws)."""
    _, _, course = solver_inputs(Posterior(1000, draws), schedule, vaccinated)
    return daily_strengths(course)
