"""The jobs of seismic hazard and risk, of planning, and of fitting their models."""
