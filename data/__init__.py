"""Series for the models: read from files, downloaded on request, or embedded."""
