"""Methods that propose stretches of signal that cannot be trusted. The first listed is the default."""

from somnomark.methods.base import Method

METHODS: tuple[Method, ...] = ()
