"""The bulletin's views. The page itself is written at each publication."""

from assets.definition import view

views = [
    view(
        "mart.contributions",
        reads=[
            "staging.subgroups",
            "staging.adjusted",
            "staging.names",
            "mart.weights",
            "mart.monthly_weights",
        ],
        group="bulletin",
    ),
    view("mart.bulletin", reads=["mart.measures"], group="bulletin"),
]
