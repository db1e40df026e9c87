"""A list of parts and a table of stock, read into an order for `cut`."""
