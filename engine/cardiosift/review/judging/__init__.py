"""How a beat's type is judged: against the patient's own usual beat and rhythm, on the clean leads."""
