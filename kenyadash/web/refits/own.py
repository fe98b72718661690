"""Whose refit a request may see, and the context that pages are built on for it.

A cookie holds the secret. An address holds only `?refit=` and a tag, which says that the page was
on a refit and which one, so that a link never passes off one fit's numbers as another's.
"""

import threading
import time
from dataclasses import replace

from flask import Flask, Response, after_this_request, current_app, g, request

from kenyadash.bundle.posterior import Bundle
from kenyadash.bundle.refit import CountyRefit, with_refit
from kenyadash.cache import memory_cache
from kenyadash.core.errors import InputError
from kenyadash.scenarios.service import Service, Services
from kenyadash.web.context import Context
from kenyadash.web.hosting.limits import CALLBACK_PATH
from kenyadash.web.refits.jobs import KEPT_WORDS, Jobs, Ticket

PARAMETER = "refit"
COOKIE = "kenyadash-refit"
# assets/pages/refit.js puts the address's tag in it.
HEADER = "X-Refit"
MOST_OPEN = 3
_TIDY_SECONDS = 30
_EXTENSION = "kenyadash refits"


class NoSuchRefit(InputError):
    def __init__(self) -> None:
        super().__init__(
            "That refit is not available here. A refit can be seen only in the browser that made "
            f"it, until it is deleted or replaced, and for {KEPT_WORDS} at most."
        )


class _OneModel(Services):
    def __missing__(self, name: str) -> Service:
        raise InputError(
            f"Your refit is of the {self.newest.model.name} model alone. To use another model, go "
            "back to the published fit."
        )


class Refits:
    """A site's queue, and the few finished refits that this worker has in memory."""

    def __init__(self, published: Context, service: Service) -> None:
        """`service` has the fit that visitors start from."""
        self.published, self.service = published, service
        variables = {"KENYADASH_CACHE_DIR": str(published.cache_dir)}
        self.jobs = Jobs(service.cache, service.key, variables)
        self._open: dict[Ticket, Context] = {}
        self._lock = threading.Lock()
        self._is_tidying = False

    def result_of(self, ticket: Ticket) -> CountyRefit:
        if (content := self.jobs.result(ticket)) is None:
            raise NoSuchRefit
        return CountyRefit.from_bytes(content)

    def context_of(self, ticket: Ticket) -> Context:
        if not self.jobs.is_kept(ticket):
            raise NoSuchRefit
        with self._lock:
            self._open[ticket] = context = self._open.pop(ticket, None) or self._read(ticket)
            while len(self._open) > MOST_OPEN:
                del self._open[next(iter(self._open))]
            if not self._is_tidying:
                self._is_tidying = True
                threading.Thread(target=self._tidy, daemon=True).start()
        return context

    def delete(self, ticket: Ticket) -> None:
        self.jobs.delete(ticket)
        with self._lock:
            self._open.pop(ticket, None)

    def _read(self, ticket: Ticket) -> Context:
        result = self.result_of(ticket)
        bundle, county = with_refit(self.service.bundle, result), result.refit.plan.county
        # What is worked out from a refit stays out of the shared cache, and so goes when it does.
        service = Service(_labelled(bundle, county), memory_cache())
        services = _OneModel({bundle.model.name: service})
        return replace(
            self.published, service=service, services=services, counts={}, refitted=county
        )

    def _tidy(self) -> None:
        """Drops those that have expired, or were deleted through another worker."""
        while True:
            time.sleep(_TIDY_SECONDS)
            with self._lock:
                self._open = {t: each for t, each in self._open.items() if self.jobs.is_kept(t)}
                if not self._open:
                    self._is_tidying = False
                    return


def _labelled(bundle: Bundle, county: str) -> Bundle:
    """Every figure, slide and workbook quotes the model's account of itself."""
    account = bundle.model.account
    labelled = replace(
        account,
        title=f"Refit to uploaded counts for {county}",
        source=f"{account.source}, refitted to uploaded counts for {county}; not the published fit",
    )
    return replace(bundle, model=replace(bundle.model, account=labelled))


def refittable(context: Context) -> Service | None:
    """Only a fit of all counties together has shared parameters for a county to be refitted on."""
    joint = [service for service in context.services.values() if service.model.has_joint_draws]
    return joint[-1] if joint else None


def serve_refits(server: Flask, published: Context) -> None:
    """Lets `Context.on` give a callback the refit that its page is on. The API never sees one."""
    if service := refittable(published):
        server.extensions[_EXTENSION] = Refits(published, service)

    @server.before_request
    def note_refit() -> None:
        if request.path == CALLBACK_PATH and (tag := request.headers.get(HEADER)):
            g.refit_in_view = lambda: on_refit(tag)


def site_refits() -> Refits:
    if _EXTENSION not in current_app.extensions:
        raise NoSuchRefit
    return current_app.extensions[_EXTENSION]


def own_ticket() -> Ticket | None:
    return Ticket(secret) if (secret := request.cookies.get(COOKIE)) else None


def hand_ticket(ticket: Ticket | None) -> None:
    """Set the cookie with this request's answer, or with None, clear it."""

    refits = site_refits()

    @after_this_request
    def set_cookie(response: Response) -> Response:
        response.set_cookie(
            COOKIE,
            ticket.secret if ticket else "",
            max_age=int(refits.jobs.limits.kept) if ticket else 0,
            path=refits.published.prefix,
            # A proxy that serves HTTPS hides that from the server, but the browser's Origin tells.
            secure=request.is_secure or str(request.origin).startswith("https:"),
            httponly=True,
            samesite="Strict",
        )
        return response


def tagged_ticket(tag: object) -> Ticket:
    """The visitor's, unless a later refit in another tab has replaced the one that `tag` names."""
    if (ticket := own_ticket()) is None or ticket.tag != tag:
        raise NoSuchRefit
    return ticket


def on_refit(tag: object) -> Context:
    return site_refits().context_of(tagged_ticket(tag))
