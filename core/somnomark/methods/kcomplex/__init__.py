"""Methods that propose K-complexes. The first listed is the default."""

from somnomark.methods.base import Method

METHODS: tuple[Method, ...] = ()
