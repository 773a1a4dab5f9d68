"""What is sent to the page as HTML: the open tab, its numbers and its messages."""
