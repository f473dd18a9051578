"""The prediction models. Django would take a package named `models` for this application's tables."""
