"""Methods that propose seizures. The first listed is the default."""

from somnomark.methods.base import Method

METHODS: tuple[Method, ...] = ()
