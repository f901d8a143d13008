"""Adding to an estimate what the case has to say about it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NoReturn

from fea.errors import InputError
from fea.handbook.estimate import Estimate


def sentences(*texts: str) -> str:
    return " ".join(text if text.endswith(".") else f"{text}." for text in dict.fromkeys(texts) if text)


def remarked(estimate: Estimate, *notes: str, outside: tuple[str, ...] = ()) -> Estimate:
    return replace(
        estimate,
        note=sentences(estimate.note, *notes),
        outside_range=sentences(estimate.outside_range, *outside),
    )


def refusal(why: str) -> Callable[[], Estimate]:
    def refuse() -> NoReturn:
        raise InputError(why)

    return refuse
