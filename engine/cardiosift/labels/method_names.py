"""How stored suggestions name their method and the leads that it ran on: `METHOD on LEAD, LEAD`."""

from cardiosift.recording import Recording

BEFORE_LEADS = " on "


def method_on(method: str, leads: Recording) -> str:
    return method + BEFORE_LEADS + ", ".join(lead.name for lead in leads.channels)


def is_of_leads(stored_method: str, recording: Recording) -> bool:
    """Say whether suggestions came from a recording's ECG leads. A name without leads fits any."""
    method, names_leads, _ = stored_method.partition(BEFORE_LEADS)
    return not names_leads or stored_method == method_on(method, recording.ecg())
