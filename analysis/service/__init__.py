"""From a request to a stored result, with no economics."""
