"""Who lives where, whom they meet and where they travel."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kenyadash.models.outbreak.parameters import (
    DISTANCED_CONTACTS,
    RESTRICTED_TIME_AWAY,
    SHARE_OF_75_PLUS_UNDER_80,
)

SETTINGS = tuple(DISTANCED_CONTACTS)


@dataclass(frozen=True, eq=False)
class Inputs:
    """One description of Kenya. Its places are the counties, or regions made of them.

    description: where they come from, in words that follow "using".
    population: residents, (places, ages).
    contacts: by setting, the people of the column's age whom one person of the row's meets a day.
    time_shares: the share of time that a traveller from the row's place spends in the column's.
    county_shares: the share of the row's region that lies in the column's county, in code order;
        None when the places are the counties.
    """

    description: str
    population: np.ndarray
    contacts: Mapping[str, np.ndarray]
    time_shares: np.ndarray
    county_shares: np.ndarray | None = None

    @cached_property
    def checksum(self) -> str:
        digest = hashlib.sha256(self.description.encode())
        contacts = (self.contacts[setting] for setting in SETTINGS)
        for table in (self.population, *contacts, self.time_shares, self.county_shares):
            digest.update(b"" if table is None else np.asarray(table, float).tobytes())
        return digest.hexdigest()

    @property
    def normal_contacts(self) -> np.ndarray:
        return np.sum([self.contacts[setting] for setting in SETTINGS], axis=0)

    @property
    def distanced_contacts(self) -> np.ndarray:
        """Contacts on the first day of distancing, before they are cut further."""
        weighted = [weight * self.contacts[name] for name, weight in DISTANCED_CONTACTS.items()]
        return np.sum(weighted, axis=0)

    @property
    def restricted_time_shares(self) -> np.ndarray:
        """The same destinations, with almost no time spent in them."""
        away = self.time_shares - np.diag(np.diag(self.time_shares))
        time_away = np.maximum(away.sum(axis=1, keepdims=True), RESTRICTED_TIME_AWAY)
        return with_time_at_home(away * RESTRICTED_TIME_AWAY / time_away)

    @property
    def county_population(self) -> np.ndarray:
        return self.by_county(self.population.sum(axis=1))

    def by_county(self, by_place: np.ndarray) -> np.ndarray:
        """Apportion counts whose last axis is the places."""
        if self.county_shares is None:
            return by_place
        # Not a matrix product, for which BLAS would start threads of its own.
        return np.einsum("...p,pc->...c", by_place, self.county_shares)

    def place_of_county(self, county: int) -> int:
        """The place in which most of a county's people live."""
        if self.county_shares is None:
            return county
        return int(np.argmax(self.population.sum(axis=1) * self.county_shares[:, county]))


def with_time_at_home(time_away: np.ndarray) -> np.ndarray:
    """Fill the empty diagonal with the time that is left."""
    return time_away + np.diag(1 - time_away.sum(axis=1))


def with_oldest_band_split(contacts: np.ndarray) -> np.ndarray:
    """From 16 bands to 17: contacts with people of 75 and over are shared between two bands."""
    bands = [*range(16), 15]
    shares = [*[1.0] * 15, SHARE_OF_75_PLUS_UNDER_80, 1 - SHARE_OF_75_PLUS_UNDER_80]
    return contacts[np.ix_(bands, bands)] * shares
