"""Each resource in these folders lists its routes in `ROUTES`, as (prefix, viewset, basename).

The basename is the model's name, so that the permission tests can call every route.
"""
