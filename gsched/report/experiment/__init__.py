"""An experiment's tables as text, its figures, and `report.html`."""
