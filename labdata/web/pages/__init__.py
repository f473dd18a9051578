"""A module put here is still searched for `urlpatterns`. Our own pages are in their subject's folder."""
