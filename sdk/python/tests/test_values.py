"""Bodies, and a guarded call's arguments on their way to JSON and back."""

import dataclasses
import enum
import functools
import inspect
import threading
import uuid
from datetime import date, datetime, timezone
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pydantic
import pytest

from holdgate import _json
from holdgate._arguments import Arguments


class Colour(enum.Enum):
    RED = 1.5


class Point(NamedTuple):
    x: int
    y: float


@dataclasses.dataclass(frozen=True)
class Line:
    price: Decimal
    due: date


class Patch(pydantic.BaseModel):
    name: str | None = None
    unit_price: Decimal | None = pydantic.Field(None, alias="unitPrice")


class Stamped(pydantic.BaseModel):
    id: uuid.UUID = pydantic.Field(default_factory=uuid.uuid4)


class Login(pydantic.BaseModel):
    password: pydantic.SecretStr


@dataclasses.dataclass
class Charge:
    euros: int

    def __post_init__(self):
        self.cents = self.euros * 100

    @functools.cached_property
    def lock(self):
        return threading.Lock()


class Method(pydantic.BaseModel):
    holder: str


class Card(Method):
    number: int


class Payment(pydantic.BaseModel):
    method: Method = pydantic.Field(alias="paidBy")
    spares: tuple[Method, ...] = ()


class Order(pydantic.BaseModel):
    payment: Payment


def arguments_of(function, *args, **kwargs):
    return Arguments(inspect.signature(function), (), args, kwargs)


def round_trip(value):
    arguments = arguments_of(lambda value: None, value)
    (restored,), _ = arguments.approved(arguments.body)
    return restored


@pytest.mark.parametrize(
    "value",
    [
        *(None, True, 0.1, 1e300, -0.0, 3.0, 2**70, 'é\x00"', Decimal("0.10"), Decimal(7)),
        *(Colour.RED, Point(1, 2.5), (1, [2.5, {3: "x"}]), {1, 2}, Path("a/b"), uuid.uuid4()),
        *(datetime(2030, 1, 2, 3, 4), datetime(2030, 1, 2, tzinfo=timezone.utc)),
        *([Line(Decimal("12345678901234567890.01"), date(2030, 1, 2))], Stamped()),
        Patch(unitPrice=Decimal("1.10")),
    ],
)
def test_an_argument_comes_back_as_it_went(value):
    assert repr(round_trip(value)) == repr(value)


def test_a_dataclass_keeps_the_attributes_that_are_not_fields():
    charge = Charge(2)
    assert charge.lock
    assert arguments_of(lambda value: None, charge).body == '{"value":{"euros":2,"cents":200}}'
    assert vars(round_trip(charge)) == {"euros": 2, "cents": 200}
    charge.session = object()
    with pytest.raises(TypeError, match=r"Charge\.session"):
        round_trip(charge)


def test_an_edit_never_leaves_a_derived_attribute_stale():
    arguments = arguments_of(lambda value: None, Charge(2))
    with pytest.raises(ValueError, match=r"Charge\.cents"):
        arguments.approved('{"value":{"euros":1,"cents":200}}')
    (charge,), _ = arguments.approved('{"value":{"euros":1,"cents":100}}')
    assert charge.cents == 100


def test_a_subclass_in_a_nested_model_keeps_its_fields():
    card = Card(holder="A", number=4242)
    order = Order(payment=Payment(paidBy=card, spares=(Method(holder="B"), card)))
    assert repr(round_trip(order)) == repr(order)
    arguments = arguments_of(lambda value: None, order)
    (edited,), _ = arguments.approved(arguments.body.replace("4242", "1111"))
    assert edited.payment.method == Card(holder="A", number=1111)


def test_a_subclass_that_cannot_be_kept_is_refused():
    with pytest.raises(TypeError, match="does not come back"):
        round_trip(pydantic.RootModel[list[Method]]([Card(holder="A", number=1)]))


@pytest.mark.parametrize("body", ["{}", '{"a":1,"b":2}'])
def test_an_edit_that_does_not_fit_the_signature_is_found_before_the_call(body):
    with pytest.raises(TypeError):
        arguments_of(lambda *, a: None, a=1).approved(body)


def test_a_partial_update_stays_partial():
    assert round_trip(Patch(name="x")).model_dump(exclude_unset=True) == {"name": "x"}


@pytest.mark.parametrize(
    "value", [object(), b"x", float("nan"), Login(password="x"), {1: "a", "1": "b"}, "\udc80"]
)
def test_an_argument_that_would_not_come_back_is_refused(value):
    with pytest.raises((TypeError, ValueError), match="the argument `value`"):
        round_trip(value)


def test_every_kind_of_parameter_is_named_in_the_body():
    sentinel = object()

    def function(a, /, b=2, *rest, c, db=sentinel, **more):
        pass

    arguments = arguments_of(function, 1, 2, 3, c=4, d=5)
    assert arguments.body == '{"a":1,"b":2,"rest":[3],"c":4,"d":5}'
    approved = arguments.approved('{"a":9,"b":8,"rest":[7,6.5],"c":5,"d":4}')
    assert approved == ([9, 8, 7, 6.5], {"c": 5, "d": 4, "db": sentinel})
    with pytest.raises(TypeError, match="two arguments are named `a`"):
        arguments_of(function, 1, c=4, a=5)


def test_bodies_keep_their_digits():
    assert _json.body_text({"a": Decimal("0.10"), "b": 2**64}) == f'{{"a":0.10,"b":{2**64}}}'
    assert _json.parse(_json.dump([10**5000 + 1])) == [10**5000 + 1]
    assert _json.body_text(b' {"a": 1} ') == ' {"a": 1} '


@pytest.mark.parametrize("body", [{"a": float("inf")}, {"a": Decimal("NaN")}, b"\xff", "\udc80"])
def test_what_json_cannot_carry_is_refused(body):
    with pytest.raises(ValueError, match=r"NaN|UTF-8"):
        _json.body_text(body)


def test_a_body_that_contains_itself_is_refused():
    body = {}
    body["self"] = body
    with pytest.raises(ValueError, match="contains itself"):
        _json.body_text(body)
