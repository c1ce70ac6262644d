"""Request documents to the model, and results to response documents."""
