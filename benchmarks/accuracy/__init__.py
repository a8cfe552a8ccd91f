"""One module a topic, each with `section()`, which measures and returns its part of the accuracy page."""
