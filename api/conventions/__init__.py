"""What every route does alike: access, errors, paging, formats and limits."""
