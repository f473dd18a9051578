"""A client of the API, for notebooks and for the watched folder.

It needs only the standard library, and pandas for DataFrames. The account page joins its modules into
one file for a machine's computer, so they keep to Python 3.8 and import each other's names directly.
"""

from labdata.client.connection import Client, ClientError, Refused, Unreachable

__all__ = ["Client", "ClientError", "Refused", "Unreachable"]
