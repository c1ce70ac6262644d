"""gunicorn's worker, the solver processes and admission. Nothing here knows Flask."""
