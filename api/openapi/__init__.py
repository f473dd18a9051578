"""The OpenAPI schema and its page."""
