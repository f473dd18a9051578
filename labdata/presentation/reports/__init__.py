"""What each report says, as blocks. `labdata.exchange.pdf` draws them."""
