"""From an economy's price indices to every measure of underlying inflation and its evaluation."""

from functools import partial

from assets.inflation.adjusting import head_start
from assets.inflation.planning import plan
from assets.pipeline import Pipeline, declared_under

PIPELINE = Pipeline(
    "inflation",
    "Load new CPI files, build one vintage of every measure, and publish it.",
    partial(declared_under, __name__),
    plan,
    head_start=head_start,
)
