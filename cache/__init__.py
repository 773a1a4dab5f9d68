"""The disk store and the job runner. They hold bytes and run functions, and know no economics."""
