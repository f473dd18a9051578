"""The stage that examines a record for mishaps at the machine, before a standard evaluates it."""
