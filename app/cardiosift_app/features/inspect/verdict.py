"""Why a component was picked or passed over, in a sentence."""

import numpy as np

from cardiosift_app.features.inspect.inspected import Inspected


def verdict(inspected: Inspected, component: int) -> str:
    from cardiosift.selection.selectors import SELECTORS

    window = inspected.window
    name = window.settings.selector
    selector, selection = SELECTORS[name], window.selections[name]
    own, best = selection.scores[component], selection.scores[selection.pick]
    if name == "rcode":
        return _rcode_verdict(inspected, component)
    if component == selection.pick:
        return f"{selector.title} picked it, with {selector.score_title} {own:.3g}. {selector.summary}"
    place = int(np.flatnonzero(selection.ranking == component)[0]) + 1
    return (
        f"{selector.title} ranks it {place} of {len(selection.scores)}: its {selector.score_title} is "
        f"{own:.3g}, against {best:.3g} for #{selection.pick}."
    )


def _rcode_verdict(inspected: Inspected, component: int) -> str:
    window = inspected.window
    distances, alt_skew, pick = window.hamming_distance, window.alt_skew, window.selections["rcode"].pick
    code, ties = window.codes[component], int((distances == distances[pick]).sum())
    if component == pick:
        tie = f", and the highest AltSkew of the {ties} that share it" if ties > 1 else ""
        text = f"RCODE picked it: it has the lowest d_H{tie}."
    elif distances[component] == distances[pick]:
        text = (
            f"Its d_H equals that of #{pick}, but its peaks are less even: "
            f"AltSkew {alt_skew[component]:.3g} against {alt_skew[pick]:.3g}."
        )
    elif len(window.peaks[component]) < 2:
        text = "RCODE passed it over: it has fewer than two peaks."
    else:
        text = (
            f"RCODE passed it over: {code.offending.sum()} of the {code.offending.size} pairs in its code "
            f"do not alternate, so its d_H is {distances[component]:.3f}, "
            f"against {distances[pick]:.3f} for #{pick}."
        )
    return text + " A pause that other components share was forgiven." * bool(code.forgiven_s.size)
