"""Reports, sweeps, fits and uncertainty on a user's own workbook."""

__all__: list[str] = []
