"""Server-rendered pages, in a folder for each subject with its forms.

A module named `pages` or `<topic>_pages` has `urlpatterns`. A route is named `<model>-<action>`. It takes
a campaign's `slug` or the `pk` of that model; the permission tests rely on that to call every route.
"""
