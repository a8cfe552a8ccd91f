"""Methods that propose sleep spindles. The first listed is the default."""

from somnomark.methods.base import Method

METHODS: tuple[Method, ...] = ()
