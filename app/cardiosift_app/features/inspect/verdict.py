"""Why a component was picked or passed over, what `auto` did, and when to distrust the pick."""

import numpy as np

from cardiosift_app.features.inspect.inspected import Inspected

NAMED_SHARE = 0.1  # of the evidence; a lead that gives `auto` less is not named
POOR_ACC = 0.8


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


def auto_verdict(inspected: Inspected, *, blind: bool) -> str:
    from cardiosift.heartbeats.trace import TRACE_CAVEAT

    auto = inspected.auto
    if blind:
        return TRACE_CAVEAT
    shares = sorted(zip(auto.used.lead_weights, auto.trace.lead_names, strict=True), reverse=True)
    leads = ", ".join(
        f"{name}\N{NO-BREAK SPACE}{share:.0%}" for share, name in shares if share >= NAMED_SHARE
    )
    return "\n\n".join(
        [
            auto.used.description + (f" Main leads: {leads}." if leads else ""),
            f"Beats taken: {len(auto.beats)}. Candidates rejected: {len(auto.rejected)}"
            + (", marked × with their chance." if len(auto.rejected) else "."),
            TRACE_CAVEAT,
        ]
    )


def warning(inspected: Inspected, *, blind: bool) -> str:
    """Say that the pick is poor, or that a lead is saturated; or nothing."""
    window, accuracies, reason = inspected.window, inspected.accuracies, ""
    if accuracies is not None:
        if accuracies[window.pick] < POOR_ACC:
            reason = f"its ACC is {accuracies[window.pick]:.2f}"
    elif not blind and len(inspected.auto.beats) == 0:
        reason = "auto finds no heartbeat here"
    elif not blind and inspected.agreement < POOR_ACC:
        reason = f"its ACC against auto is {inspected.agreement:.2f}"
    elif blind and window.hamming_distance[window.pick] > 0:
        reason = "its peaks are not spaced like a heart's"
    sentences = [f"The pick looks poor: {reason}."] if reason else []
    if inspected.saturated:
        names = ", ".join(window.lead_names[lead] for lead in inspected.saturated)
        sentences.append(
            f"Saturation in {names} {'may have spoiled' if reason else 'can spoil'} the separation."
        )
    return " ".join(sentences)
