"""Run the papers' experiments on the template and on a user's captures, for `mimique animation-accuracy`."""

from collections.abc import Mapping

from assets.text import _
from biomech.animation.regions import Selection
from biomech.markers import Markers
from game.analysis._listener import Listener
from game.research.accuracy import animation_methods

Table = dict[str, dict[str, float]]  # the figures of each case


def animation_tables(captures: Mapping[str, Markers], listener: Listener) -> dict[str, Table]:
    """Compare the methods of driving, of retargeting and of choosing markers, and return a table for each.

    The head's motion must already have been removed from the captures.
    """
    listener.note(_("Driving"))
    expressions = animation_methods.template_expressions()
    sets = {"template": expressions, "simulated": animation_methods.simulated_expressions()}
    driving = {name: animation_methods.driving_errors(moves) for name, moves in sets.items()}
    performances = {
        "template": list(animation_methods.template_performances(expressions, animation_methods.EXPRESSIONS)),
        "captured": [
            pair
            for markers in captures.values()
            for pair in animation_methods.captured_performances(markers.places[markers.whole], markers.names)
        ],
    }
    cases = [(name, labels) for name, pairs in performances.items() if pairs for labels in animation_methods.LABELS]
    retargeting = {
        f"{name}, {labels}": animation_methods.retargeting_errors(performances[name], labels)
        for name, labels in listener.progress(cases, _("Retargeting"), len(cases))
    }
    regions = {
        f"{name}, {selection}": animation_methods.selection_figures(
            markers.places[markers.whole] - markers.rest(), selection
        )
        for name, markers in captures.items()
        for selection in Selection
    }
    return {"driving_rms_mm": driving, "retargeting_rms": retargeting, "regions": regions}
