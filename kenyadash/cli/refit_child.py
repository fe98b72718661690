"""The process in which a server refits a county. It is no command: see `bundle.refit_job`."""

import sys

from kenyadash.core.errors import InputError
from kenyadash.core.settings import read_settings

# Reading takes this share of the time.
_READING = 0.1


def main() -> None:
    from kenyadash.cache.compiled import prepare_kernel_cache

    prepare_kernel_cache(read_settings().cache_dir)
    from kenyadash.bundle.posterior import read_bundle
    from kenyadash.bundle.refit_job import Progress, progress_line, read_request
    from kenyadash.bundle.refit_plan import has_county_counts, plan_refit
    from kenyadash.data.studies.pandemic import read_pandemic
    from kenyadash.fitting.pandemic.refit.county import refit_county
    from kenyadash.models.pandemic.model import MODEL

    def tell(progress: Progress) -> None:
        print(progress_line(progress), flush=True)

    def report(share: float, stage: str) -> None:
        tell(Progress(round(_READING + (1 - _READING) * share, 3), stage))

    try:
        job = read_request(sys.stdin.buffer.read())
        tell(Progress(_READING / 2, "Reading the earlier fit."))
        bundle = read_bundle(job.bundle, MODEL)
        folder = read_pandemic(job.data) if job.data and has_county_counts(job.data) else None
        plan = plan_refit(bundle, job.returns, job.county, folder is not None)
        result = refit_county(bundle, plan, job.returns, folder, report)
    except InputError as error:
        tell(Progress(1.0, "The refit stopped.", error=str(error)))
        sys.exit(1)
    tell(Progress(1.0, "Finished.", result=result.to_bytes()))


if __name__ == "__main__":
    main()
